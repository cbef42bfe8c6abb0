using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// The best score of each cell within a band, a target residue to a row,
/// and the traceback through them. No pointers are
/// kept: the trace finds each gap again from the scores.
/// </summary>
internal sealed class ScoreMatrix<T>(Scoring scoring)
    where T : unmanaged, IBinaryInteger<T>
{
    /// <summary>
    /// A local band of up to so many diagonals takes one block in each row. Any other is rounded out to blocks that
    /// start at a multiple of this. Neither depends on the width of a vector.
    /// </summary>
    public const int Block = 32;

    private AlignedBuffer<T> cells;
    private (int Start, int End)[] extents = [];
    private Band band;
    private FreeEnds ends;

    /// <summary>The query's length, in whole blocks.</summary>
    public int PaddedColumns { get; private set; }

    /// <summary>Whether each row is one block, which moves along with the band.</summary>
    public bool IsNarrow { get; private set; }

    private int RowLength { get; set; }

    public void Reset(int columns, int rows, Band diagonals, FreeEnds free)
    {
        (band, ends) = (diagonals, free);
        PaddedColumns = RoundDown(columns + Block - 1);
        IsNarrow = free == FreeEnds.Local && band.Width <= Block;
        RowLength = IsNarrow
            ? Block
            : Math.Min(PaddedColumns, RoundDown(Math.Max(0, band.High - band.Low)) + (2 * Block));
        cells.Reserve(rows * RowLength);
        extents = extents.Length > rows ? extents : new (int, int)[2 * (rows + 1)];
        Array.Clear(extents, 0, IsNarrow ? 0 : rows + 1);
    }

    /// <summary>The score of starting so far into one sequence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Border(int distance) => (ends & FreeEnds.Start) != 0 ? 0 : -scoring.Gap(distance);

    /// <summary>
    /// The query positions, from 0, that the band reaches in a row. A narrow row may hang over the query.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End) BandOf(int row) =>
        IsNarrow
            ? (row - 1 - band.High, row - 1 - band.High + Block)
            : (
                RoundDown(Math.Max(0, row - 1 - band.High)),
                Math.Min(PaddedColumns, RoundDown(row - band.Low + Block - 1))
            );

    /// <summary>The positions that a row has scores for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End) ExtentOf(int row) => IsNarrow ? BandOf(row) : extents[row];

    /// <summary>Takes the cells for some whole blocks of a row's band. Rows count from 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> StartRow(int row, int start, int end)
    {
        extents[row] = (start, end);
        return cells.Slice((row - 1) * RowLength, end - start);
    }

    public Span<T> Row(int row) => cells.Slice((row - 1) * RowLength, ExtentOf(row).End - ExtentOf(row).Start);

    /// <summary>The cells of some narrow rows, which follow each other.</summary>
    public Span<T> NarrowRows(int first, int count) => cells.Slice((first - 1) * Block, count * Block);

    /// <summary>
    /// The best score of so many target residues with so many of the query. It is 0 outside the band.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cell(int row, int column)
    {
        if (row == 0 || column == 0)
        {
            return Border(row + column);
        }

        var (start, end) = ExtentOf(row);
        return column <= start || column > end
            ? 0
            : int.CreateTruncating(cells[((row - 1) * RowLength) + column - 1 - start]);
    }

    /// <summary>The best cell of the last row and the last column.</summary>
    public (int Row, int Column) BestOnBorder(int rows, int columns)
    {
        var best = (Row: rows, Column: columns);
        for (var back = 1; back <= Math.Max(rows, columns); back++)
        {
            best =
                back <= rows && Cell(rows - back, columns) > Cell(best.Row, best.Column)
                    ? (rows - back, columns)
                    : best;
            best =
                back <= columns && Cell(rows, columns - back) > Cell(best.Row, best.Column)
                    ? (rows, columns - back)
                    : best;
        }

        return best;
    }

    /// <summary>The first of the best cells within so many columns, or the origin if none is above 0.</summary>
    public (int Row, int Column) BestWithin(int rows, int columns)
    {
        var best = (Row: 0, Column: 0, Score: 0);
        for (var row = 1; row <= rows; row++)
        {
            for (var column = 1; column <= columns; column++)
            {
                best = Cell(row, column) > best.Score ? (row, column, Cell(row, column)) : best;
            }
        }

        return (best.Row, best.Column);
    }

    /// <summary>The alignment that ends in a cell.</summary>
    /// <param name="profile">The query.</param>
    /// <param name="start">Its position that the first column stands for.</param>
    /// <param name="target">The residues of the rows.</param>
    /// <param name="last">The cell.</param>
    /// <param name="byColumn">Unless it is empty, it takes the target's residue for each column that has one.</param>
    public PairAlignment Trace(
        QueryProfile<T> profile,
        int start,
        ReadOnlySpan<byte> target,
        (int Row, int Column) last,
        Span<byte> byColumn
    )
    {
        var query = profile.Query[start..];
        var (row, column) = last;
        var score = Cell(row, column);
        var isLocal = (ends & FreeEnds.LocalStart) == FreeEnds.LocalStart;
        var (matches, pairs) = (0, 0);
        var gaps = default(Columns);
        var path = Band.Around(row - column, 0);
        while (row > 0 && column > 0 && (score > 0 || !isLocal))
        {
            var before = score - int.CreateTruncating(profile[target[row - 1], start + column - 1]);
            if (before == Cell(row - 1, column - 1) || (before == 0 && isLocal))
            {
                matches += scoring.Identity(target[--row], query[--column]);
                pairs++;
                score = before;
                if (!byColumn.IsEmpty)
                {
                    byColumn[column] = target[row];
                }
            }
            else
            {
                var (up, left) = GapBefore(row, column, score);
                (row, column) = (row - up, column - left);
                gaps += Columns.OfGap(up + left);
                score = Cell(row, column);
                path = path.Union(Band.Around(row - column, 0));
            }
        }

        if ((ends & FreeEnds.Start) == 0)
        {
            gaps += Columns.OfGap(row + column);
            (row, column) = (0, 0);
        }

        return new PairAlignment(
            Cell(last.Row, last.Column),
            gaps + new Columns(matches, pairs, 0, 0),
            column,
            last.Column,
            row,
            last.Row,
            path
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RoundDown(int columns) => columns & -Block;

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
