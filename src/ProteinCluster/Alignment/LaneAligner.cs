using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>Aligns in scores and vectors of one width.</summary>
internal interface ILaneAligner
{
    /// <summary>
    /// The best alignment of a span of a query. Only a local one may have less than the whole band.
    /// If it scores no more than <paramref name="scoreToBeat"/>, it is not traced, and the result is null.
    /// </summary>
    PairAlignment? Align(
        byte[] query,
        Range span,
        ReadOnlySpan<byte> target,
        Band band,
        FreeEnds ends,
        int scoreToBeat = int.MinValue
    );

    /// <summary>The best local alignment of a profile within a band.</summary>
    /// <param name="family">The profile, which is the query.</param>
    /// <param name="target">The residues.</param>
    /// <param name="band">The diagonals.</param>
    /// <param name="byColumn">Unless it is empty, it takes the residue of each column that has one.</param>
    PairAlignment Align(Profile family, ReadOnlySpan<byte> target, Band band, Span<byte> byColumn);
}

/// <summary>
/// Smith–Waterman and Needleman–Wunsch with affine gaps (Gotoh 1982), a vector of query positions at a time. Gaps along
/// a row come from a running maximum, so there is no loop to correct them. Time and memory are those of the band.
/// </summary>
/// <typeparam name="TLanes">A vector of the processor's.</typeparam>
/// <typeparam name="TBlock">As many of those as hold a block of the matrix.</typeparam>
/// <typeparam name="T">A score.</typeparam>
internal sealed class LaneAligner<TLanes, TBlock, T>(Scoring scoring) : ILaneAligner
    where TLanes : unmanaged, ILanes<TLanes, T>
    where TBlock : unmanaged, ILanes<TBlock, T>
    where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
{
    private const int RowsPerPruning = 32;

    private readonly QueryProfile<T> profile = new(scoring);
    private readonly ScoreMatrix<T> matrix = new(scoring);

    // By query position, the last row's best scores and those that end in a gap down the column.
    private AlignedBuffer<T> above;
    private AlignedBuffer<T> gapsDown;

    // By row, each lane's best score so far.
    private AlignedBuffer<T> records;

    // Three quarters of the way down, so that taking a gap from it cannot wrap around.
    private static TLanes Impossible => TLanes.Of(int.CreateTruncating(T.MinValue) / 4 * 3);

    public PairAlignment? Align(
        byte[] query,
        Range span,
        ReadOnlySpan<byte> target,
        Band band,
        FreeEnds ends,
        int scoreToBeat = int.MinValue
    )
    {
        profile.Use(query, ofFamily: null);
        return Align(query, span, target, band, ends, scoreToBeat, byColumn: []);
    }

    public PairAlignment Align(Profile family, ReadOnlySpan<byte> target, Band band, Span<byte> byColumn)
    {
        profile.Use(family.Consensus, family);
        return Align(family.Consensus, .., target, band, FreeEnds.Local, int.MinValue, byColumn)!.Value;
    }

    private PairAlignment? Align(
        byte[] query,
        Range span,
        ReadOnlySpan<byte> target,
        Band band,
        FreeEnds ends,
        int scoreToBeat,
        Span<byte> byColumn
    )
    {
        var (start, length) = span.GetOffsetAndLength(query.Length);
        band = band.Intersection(Band.Whole(length, target.Length));
        matrix.Reset(length, target.Length, band, ends);
        records.Reserve((target.Length + 1) * TLanes.Count);
        var firstRow = Math.Clamp(band.Low, 0, target.Length) + 1;
        var lastRow = length == 0 || band.Low > band.High ? 0 : Math.Min(target.Length, length + band.High);
        profile.Prepare(target[(firstRow - 1)..Math.Max(firstRow - 1, lastRow)]);
        if (matrix.IsNarrow)
        {
            FillNarrowRows(start, target[(firstRow - 1)..Math.Max(firstRow - 1, lastRow)], firstRow);
        }
        else if (ends == FreeEnds.Local && scoreToBeat > 0)
        {
            StartColumns(firstRow);
            FillLiveCells(query, target, firstRow, lastRow, scoreToBeat);
        }
        else
        {
            var floor = (ends & FreeEnds.LocalStart) == FreeEnds.LocalStart ? TLanes.Of(0) : Impossible;
            StartColumns(firstRow);
            FillRows(start, target, firstRow, lastRow, live: (0, matrix.PaddedColumns), floor);
        }

        // The records also hold the cells beyond the span, which score only if the query goes on there.
        var endsAnywhere = (ends & FreeEnds.LocalEnd) == FreeEnds.LocalEnd;
        var (row, column) =
            endsAnywhere && start + length == query.Length ? BestCell(firstRow, lastRow)
            : endsAnywhere ? matrix.BestWithin(target.Length, length)
            : (ends & FreeEnds.End) != 0 ? matrix.BestOnBorder(target.Length, length)
            : (target.Length, length);
        return matrix.Cell(row, column) > scoreToBeat
            ? matrix.Trace(profile, start, target, (row, column), byColumn)
            : null;
    }

    private static ref TLanes LanesAt(ref T score) => ref Unsafe.As<T, TLanes>(ref score);

    private T RecordOf(int row) =>
        MemoryMarshal.Cast<TLanes, T>([TLanes.RunningMax(LanesAt(ref records[row * TLanes.Count]))])[^1];

    /// <summary>
    /// Fills only the cells that could lead to a better score if all after them matched. The further the rows get, the
    /// fewer those are.
    /// </summary>
    private void FillLiveCells(
        ReadOnlySpan<byte> query,
        ReadOnlySpan<byte> target,
        int firstRow,
        int lastRow,
        int scoreToBeat
    )
    {
        const int Block = ScoreMatrix<T>.Block;
        var (start, end) = (0, 0);
        var targetLeft = scoring.Ceiling(target[(firstRow - 1)..]);
        var queryLeft = scoring.Ceiling(query);
        for (var row = firstRow; row <= lastRow; row += RowsPerPruning)
        {
            var last = Math.Min(lastRow, row + RowsPerPruning - 1);
            var gain = scoring.Ceiling(target[(row - 1)..last]);
            var reach = int.CreateTruncating(RecordOf(row - 1)) + gain;

            // Beyond this edge too little of the query is left. It only moves on, so no column resumes with old scores.
            for (; end < matrix.PaddedColumns && reach + queryLeft > scoreToBeat; end += Block)
            {
                queryLeft -= scoring.Ceiling(query[end..Math.Min(query.Length, end + Block)]);
            }

            FillRows(0, target, row, last, (start, end), floor: TLanes.Of(0));
            targetLeft -= gain;
            start = Math.Max(start, matrix.BandOf(last).Start);
            while (start + Block < end && LargestIn(above.Slice(start, Block)) + targetLeft <= scoreToBeat)
            {
                start += Block;
            }
        }
    }

    private static int LargestIn(Span<T> block) =>
        int.CreateTruncating(
            MemoryMarshal.Cast<TBlock, T>([TBlock.RunningMax(MemoryMarshal.Cast<T, TBlock>(block)[0])])[^1]
        );

    private void StartColumns(int firstRow)
    {
        LanesAt(ref records[(firstRow - 1) * TLanes.Count]) = TLanes.Of(0);
        above.Reserve(matrix.PaddedColumns);
        gapsDown.Reserve(matrix.PaddedColumns);
        MemoryMarshal.Cast<T, TLanes>(gapsDown.Slice(0, matrix.PaddedColumns)).Fill(Impossible);
        var top = above.Slice(0, matrix.PaddedColumns);
        top.Clear();
        for (var column = 0; column < top.Length && matrix.Border(1) < 0; column++)
        {
            top[column] = T.CreateTruncating(matrix.Border(column + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(
        int start,
        ReadOnlySpan<byte> target,
        int firstRow,
        int lastRow,
        (int Start, int End) live,
        TLanes floor
    )
    {
        var open = TLanes.Of(scoring.GapOpen);
        var extend = TLanes.Of(scoring.GapExtend);
        var ramp = TLanes.Ramp(scoring.GapExtend);
        var afterRamp = ramp + open - extend;
        var perVector = TLanes.Of(scoring.GapExtend * TLanes.Count);
        var best = LanesAt(ref records[(firstRow - 1) * TLanes.Count]);
        for (var row = firstRow; row <= lastRow; row++)
        {
            var (first, end) = matrix.BandOf(row);
            first = Math.Max(first, live.Start);
            var cells = MemoryMarshal.Cast<T, TLanes>(
                matrix.StartRow(row, first, Math.Max(first, Math.Min(end, live.End)))
            );
            ref var scores = ref LanesAt(ref profile[target[row - 1], start + first]);
            ref var previous = ref LanesAt(ref above[first]);
            ref var down = ref LanesAt(ref gapsDown[first]);

            // A gap along the row is opened from a score plus its lane's ramp, so that one
            // running maximum serves every length.
            var diagonal = TLanes.Of(matrix.Border(row - 1));
            var carried = TLanes.Of(matrix.Border(row)) - extend;
            for (var i = 0; i < cells.Length; i++)
            {
                var up = Unsafe.Add(ref previous, i);
                var gapDown = Unsafe.Add(ref down, i) = TLanes.Max(Unsafe.Add(ref down, i) - extend, up - open);
                var score = TLanes.Max(
                    TLanes.ShiftIn(diagonal, up) + Unsafe.Add(ref scores, i),
                    TLanes.Max(gapDown, floor)
                );
                var opened = TLanes.RunningMax(score + ramp);
                best = TLanes.Max(best, score);
                cells[i] = Unsafe.Add(ref previous, i) = TLanes.Max(score, TLanes.Max(opened, carried) - afterRamp);
                carried = TLanes.Max(TLanes.BroadcastLast(opened), carried) - perVector;
                diagonal = up;
            }

            LanesAt(ref records[row * TLanes.Count]) = best;
        }
    }

    /// <summary>
    /// A lane is a diagonal here, so a row stays in registers. A gap along it never follows one down a column, which
    /// shortens the wait for each row; the other order costs the same.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillNarrowRows(int start, ReadOnlySpan<byte> residues, int firstRow)
    {
        var rows = MemoryMarshal.Cast<T, TBlock>(residues.IsEmpty ? [] : matrix.NarrowRows(firstRow, residues.Length));
        var bests = MemoryMarshal.Cast<T, TLanes>(
            residues.IsEmpty ? [] : records.Slice(firstRow * TLanes.Count, residues.Length * TLanes.Count)
        );
        var position = start + matrix.BandOf(firstRow).Start;
        var open = TBlock.Of(scoring.GapOpen);
        var extend = TBlock.Of(scoring.GapExtend);
        var ramp = TBlock.Ramp(scoring.GapExtend);
        var afterRamp = ramp + open - extend;
        var zero = TBlock.Of(0);
        var (row, gapDown, best) = (zero, zero, TLanes.Of(0));
        for (var i = 0; i < residues.Length; i++)
        {
            var scores = Unsafe.As<T, TBlock>(ref profile[residues[i], position + i]);
            gapDown = TBlock.ShiftOut(TBlock.Max(gapDown - extend, row - open), zero);
            var gapAlong = TBlock.RunningMax(row + (scores + ramp)) - afterRamp;
            rows[i] = row = TBlock.Max(gapAlong, TBlock.Max(row + scores, TBlock.Max(gapDown, zero)));
            for (var part = 0; part < TBlock.Count / TLanes.Count; part++)
            {
                best = TLanes.Max(best, Unsafe.Add(ref Unsafe.As<TBlock, TLanes>(ref rows[i]), part));
            }

            bests[i] = best;
        }
    }

    /// <summary>Of the cells with the best score, the first; or the origin, if none is above 0.</summary>
    private (int Row, int Column) BestCell(int firstRow, int lastRow)
    {
        var best = lastRow >= firstRow ? RecordOf(lastRow) : T.Zero;
        if (best == T.Zero)
        {
            return (0, 0);
        }

        while (firstRow < lastRow)
        {
            var middle = (firstRow + lastRow) / 2;
            (firstRow, lastRow) = RecordOf(middle) == best ? (firstRow, middle) : (middle + 1, lastRow);
        }

        return (lastRow, matrix.ExtentOf(lastRow).Start + matrix.Row(lastRow).IndexOf(best) + 1);
    }
}
