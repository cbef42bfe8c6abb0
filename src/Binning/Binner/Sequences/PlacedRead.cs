using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Sequences;

/// <summary>How far a read's place in a contig can be trusted.</summary>
internal enum ReadFit : byte
{
    /// <summary>It aligns from end to end, and differs no more than errors explain.</summary>
    Close,

    /// <summary>It aligns from end to end, but may be of another strain, or of another copy of a repeat.</summary>
    Loose,

    /// <summary>Only a part of it aligns, or none.</summary>
    Clipped,
}

/// <summary>Where a read lies along a contig. It may stick out at the contig's ends.</summary>
/// <param name="Read">Its number.</param>
/// <param name="Start">Where its leftmost base lies.</param>
/// <param name="End">The position after its rightmost base.</param>
/// <param name="IsReverse">Whether it was sequenced from right to left.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct PlacedRead(int Read, int Start, int End, bool IsReverse) : IComparable<PlacedRead>
{
    public ReadFit Fit { get; init; }

    /// <summary>Whether it lies wholly in a repeat, so that it says nothing of what flanks this copy.</summary>
    public bool IsInRepeat { get; init; }

    /// <summary>Whether it has its own place elsewhere, and was only brought here to lie beside its mate.</summary>
    public bool IsBorrowed { get; init; }

    public Interval Span => new(Start, End);

    /// <summary>How the read, as it was sequenced, lies along the contig.</summary>
    public Pose Pose => new(IsReverse ? End : Start, IsReverse);

    /// <summary>Whether it surely comes from here.</summary>
    public bool IsSure => Fit == ReadFit.Close && !IsInRepeat;

    /// <summary>The same read, along a sequence in which its contig has some pose.</summary>
    public PlacedRead In(Pose pose) => At(pose.Of(Span)) with { IsReverse = IsReverse != pose.IsReverse };

    /// <summary>
    /// The same read on a circle of some length, moved by whole turns so that it starts within the first.
    /// </summary>
    public PlacedRead InFirstTurn(int turn) => Shifted((((Start % turn) + turn) % turn) - Start);

    public PlacedRead Shifted(int bases) => At(Span.Shifted(bases));

    public PlacedRead At(Interval span) => this with { Start = span.Start, End = span.End };

    /// <summary>From left to right.</summary>
    public int CompareTo(PlacedRead other) =>
        Start != other.Start ? Start.CompareTo(other.Start) : Read.CompareTo(other.Read);
}
