using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Gotoh's affine-gap alignment, a target residue to a row and a vector of query positions at a time. Gaps along a row
/// come from a running maximum, so there is no loop to correct them. Only the best scores are kept: the trace finds
/// each gap again from them.
/// </summary>
internal sealed class LaneAligner<T>(Scoring scoring)
    where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
{
    private readonly QueryProfile<T> profile = new(scoring);

    // The last row's best scores and those that end in a gap down the column, by query position; and every row's band.
    private Vector128<T>[] above = [];
    private Vector128<T>[] gapsDown = [];
    private Vector128<T>[] cells = [];
    private Band band;
    private FreeEnds ends;
    private int blocks;
    private int blocksPerRow;

    private static int Width => Vector128<T>.Count;

    // Three quarters of the way down, so that taking a gap from it cannot wrap around.
    private static Vector128<T> Impossible =>
        Vector128.Create(T.MinValue / T.CreateTruncating(4) * T.CreateTruncating(3));

    /// <summary>
    /// Aligns a stretch of a query. The band is rounded out to whole vectors, and only a local alignment may have one.
    /// </summary>
    public PairAlignment Align(
        byte[] query,
        int start,
        int length,
        ReadOnlySpan<byte> target,
        Band diagonals,
        FreeEnds free
    )
    {
        profile.Use(query);
        band = diagonals;
        ends = free;
        blocks = (length + Width - 1) / Width;
        blocksPerRow = (int)Math.Min(blocks, (((long)band.High - band.Low) / Width) + 2);
        Reserve(target.Length);
        var best = FillRows(start, length, target);
        var (row, column) = free switch
        {
            FreeEnds.Local => (best.Row, best.Score == 0 ? 0 : ColumnOf(best.Score, best.Row)),
            FreeEnds.None or FreeEnds.Start => (target.Length, length),
            _ => BestOnBorder(target.Length, length),
        };
        return Trace(query.AsSpan(start, length), target, row, column);
    }

    private void Reserve(int rows)
    {
        (above, gapsDown) =
            above.Length >= blocks ? (above, gapsDown) : (new Vector128<T>[blocks], new Vector128<T>[blocks]);
        cells =
            cells.Length >= rows * blocksPerRow
                ? cells
                : GC.AllocateUninitializedArray<Vector128<T>>(rows * blocksPerRow);
        gapsDown.AsSpan(0, blocks).Fill(Impossible);
        var top = MemoryMarshal.Cast<Vector128<T>, T>(above.AsSpan(0, blocks));
        top.Clear();
        for (var column = 0; column < top.Length && !ends.HasFlag(FreeEnds.Start); column++)
        {
            top[column] = T.CreateTruncating(Border(column + 1));
        }
    }

    private int Border(int distance) => (ends & FreeEnds.Start) != 0 ? 0 : -scoring.Gap(distance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstBlock(int row) => Math.Max(0, row - 1 - band.High) / Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EndBlock(int row) => Math.Min(blocks, (row - band.Low + Width - 1) / Width);

    private (int Score, int Row) FillRows(int start, int length, ReadOnlySpan<byte> target)
    {
        var open = Vector128.Create(T.CreateTruncating(scoring.GapOpen));
        var extend = Vector128.Create(T.CreateTruncating(scoring.GapExtend));
        var ramp = Vector128<T>.Indices * extend;
        var afterRamp = ramp + open;
        var perBlock = extend * T.CreateTruncating(Width);
        var floor = ends == FreeEnds.Local ? Vector128<T>.Zero : Impossible;
        var best = Vector128<T>.Zero;
        var bestRow = 0;
        for (var row = Math.Max(1, band.Low + 1); row <= Math.Min(target.Length, length + band.High); row++)
        {
            var first = FirstBlock(row);
            var end = EndBlock(row);
            ref var scores = ref MemoryMarshal.GetReference(
                profile[target[row - 1]].AsSpan(start + (first * Width), (end - first) * Width)
            );
            ref var previous = ref MemoryMarshal.GetReference(above.AsSpan(first..end));
            ref var down = ref MemoryMarshal.GetReference(gapsDown.AsSpan(first..end));
            ref var kept = ref MemoryMarshal.GetReference(cells.AsSpan((row - 1) * blocksPerRow, end - first));

            // A gap along the row is opened from a score plus its lane's ramp, so that one
            // running maximum serves every length.
            var diagonal = Vector128.Create(T.CreateTruncating(Border(row - 1)));
            var carried = Vector128.Create(T.CreateTruncating(Border(row))) - extend;
            var highest = Vector128<T>.Zero;
            for (nuint block = 0; block < (nuint)(end - first); block++)
            {
                var up = Unsafe.Add(ref previous, block);
                var gapDown = Unsafe.Add(ref down, block) = Vector128.Max(
                    Unsafe.Add(ref down, block) - extend,
                    up - open
                );
                var score = Vector128.Max(
                    Lanes.ShiftIn(diagonal, up) + Vector128.LoadUnsafe(ref scores, block * (nuint)Width),
                    Vector128.Max(gapDown, floor)
                );
                var opened = Vector128.Max(Lanes.RunningMax(score + ramp), carried);
                score = Vector128.Max(score, opened - afterRamp + extend);
                diagonal = up;
                carried = Lanes.BroadcastLast(opened) - perBlock;
                Unsafe.Add(ref kept, block) = Unsafe.Add(ref previous, block) = score;
                highest = Vector128.Max(highest, score);
            }

            (best, bestRow) = Vector128.GreaterThanAny(highest, best)
                ? (Lanes.BroadcastLast(Lanes.RunningMax(highest)), row)
                : (best, bestRow);
        }

        return (int.CreateTruncating(best[0]), bestRow);
    }

    /// <summary>
    /// The best score of the first <paramref name="row"/> target residues with the first
    /// <paramref name="column"/> of the query.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(int row, int column)
    {
        if (row == 0 || column == 0)
        {
            return Border(row + column);
        }

        var block = (column - 1) / Width;
        var first = FirstBlock(row);
        return block < first || block >= EndBlock(row)
            ? 0
            : int.CreateTruncating(cells[((row - 1) * blocksPerRow) + block - first][(column - 1) & (Width - 1)]);
    }

    private int ColumnOf(int score, int row)
    {
        var column = (FirstBlock(row) * Width) + 1;
        while (Cell(row, column) != score)
        {
            column++;
        }

        return column;
    }

    private (int Row, int Column) BestOnBorder(int rows, int columns)
    {
        var best = (Row: rows, Column: columns, Score: Cell(rows, columns));
        for (var back = 1; back <= Math.Max(rows, columns); back++)
        {
            best =
                back <= rows && Cell(rows - back, columns) is var upper && upper > best.Score
                    ? (rows - back, columns, upper)
                    : best;
            best =
                back <= columns && Cell(rows, columns - back) is var left && left > best.Score
                    ? (rows, columns - back, left)
                    : best;
        }

        return (best.Row, best.Column);
    }

    private PairAlignment Trace(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, int endRow, int endColumn)
    {
        var row = endRow;
        var column = endColumn;
        var score = Cell(endRow, endColumn);
        var matches = 0;
        var pairs = 0;
        var unknown = 0;
        var gaps = default(Columns);
        var path = Band.Around(row - column, 0);
        while (row > 0 && column > 0 && (score > 0 || ends != FreeEnds.Local))
        {
            var before = score - scoring[target[row - 1], query[column - 1]];
            if (before == Cell(row - 1, column - 1) || (before == 0 && ends == FreeEnds.Local))
            {
                matches += scoring.Residues.Match(target[--row], query[--column]) ? 1 : 0;
                unknown += scoring.Residues.IsKnown(target[row]) & scoring.Residues.IsKnown(query[column]) ? 0 : 1;
                pairs++;
                score = before;
            }
            else
            {
                var (up, left) = GapBefore(row, column, score);
                row -= up;
                column -= left;
                gaps += Columns.OfGap(up + left);
                score = Cell(row, column);
                path = path.Union(Band.Around(row - column, 0));
            }
        }

        if (!ends.HasFlag(FreeEnds.Start))
        {
            gaps += Columns.OfGap(row + column);
            row = 0;
            column = 0;
        }

        return new PairAlignment(
            Cell(endRow, endColumn),
            gaps + new Columns(matches, pairs, 0, 0, unknown),
            column,
            endColumn,
            row,
            endRow,
            path
        );
    }

    private (int Up, int Left) GapBefore(int row, int column, int score)
    {
        for (var length = 1; length <= Math.Max(row, column); length++)
        {
            if (length <= row && Cell(row - length, column) - scoring.Gap(length) == score)
            {
                return (length, 0);
            }

            if (length <= column && Cell(row, column - length) - scoring.Gap(length) == score)
            {
                return (0, length);
            }
        }

        throw new System.Diagnostics.UnreachableException("A score has no predecessor.");
    }
}
