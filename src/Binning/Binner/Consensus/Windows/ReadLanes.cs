using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>What one read has between the two ends of a window, and how it errs.</summary>
internal readonly record struct Reading(ReadOnlyMemory<byte> Letters, ErrorRates Rates);

/// <summary>
/// A pair hidden Markov model of up to eight readings of a window, one in each lane of a vector. It gives their
/// likelihood, summed over all alignments, under a template and under every change of one base in it. That takes one
/// backward and one forward pass, as in Quiver (Chin et al. 2013). No lane depends on another, or on the processor.
/// </summary>
internal sealed class ReadLanes
{
    public const int Lanes = 8;

    /// <summary>Neither a template nor a reading is longer.</summary>
    public const int MaxLength = 100;

    // Alignments keep within so many diagonals of those that the lengths call for.
    private const int Band = 4;
    private const int Stride = MaxLength + 2;

    // A reading that is this unlikely under both templates is junk, and speaks for neither.
    private const float Floor = 1e-30f;

    // No reading alone is worth more than this, since it may be misaligned, or of another strain.
    private const float MaxRatio = 1e4f;

    // By the bases of the reading that are used up; the last two also by the next base of the template.
    private readonly Vector256<float>[] ending = new Vector256<float>[Stride];
    private readonly Vector256<float>[] inserting = new Vector256<float>[Stride];
    private readonly Vector256<float>[] matching = new Vector256<float>[Dna.Size * Stride];
    private readonly Vector256<float>[] deleting = new Vector256<float>[Dna.Size * Stride];
    private int shortest;
    private int longest;

    /// <summary>The size of the work area that <see cref="Weigh"/> takes.</summary>
    public static int WorkSize => (MaxLength + 5) * Stride;

    public void Load(ReadOnlySpan<Reading> readings)
    {
        const float None = -1;
        (shortest, longest) = (MaxLength, 0);
        foreach (var reading in readings)
        {
            shortest = Math.Min(shortest, reading.Letters.Length);
            longest = Math.Max(longest, reading.Letters.Length);
        }

        Span<Vector256<float>> codes = stackalloc Vector256<float>[longest + 1];
        codes.Fill(Vector256.Create(None));
        Array.Clear(ending, 0, longest + 1);
        Vector256<float> substitution = default, repetition = default, insertion = default;
        Vector256<float> extension = default, omission = default, deletion = default;
        for (var lane = 0; lane < readings.Length; lane++)
        {
            var letters = readings[lane].Letters.Span;
            for (var j = 0; j < letters.Length; j++)
            {
                MemoryMarshal.Cast<Vector256<float>, float>(codes)[(j * Lanes) + lane] = Dna.CodeOf(letters[j]);
            }

            var rates = readings[lane].Rates;
            ending[letters.Length] = ending[letters.Length].WithElement(lane, 1);
            substitution = substitution.WithElement(lane, rates.Substitution);
            repetition = repetition.WithElement(lane, rates.Repetition);
            extension = extension.WithElement(lane, rates.Extension);
            insertion = insertion.WithElement(lane, rates.Insertion);
            omission = omission.WithElement(lane, rates.Omission);
            deletion = deletion.WithElement(lane, rates.Deletion);
        }

        var one = Vector256<float>.One;
        var (right, wrong) = (one - substitution, substitution / (Dna.Size - 1));
        for (var j = 0; j <= longest; j++)
        {
            var last = j > 0 ? codes[j - 1] : Vector256.Create(None);
            var exists = Vector256.GreaterThan(codes[j], Vector256.Create(None));
            var isInRun = j > 1 ? Vector256.Equals(last, codes[j - 2]) : default;
            var repeating = Vector256.ConditionalSelect(isInRun, extension, repetition);
            var isRepeated = Vector256.Equals(codes[j], last);
            inserting[j] = exists & Vector256.ConditionalSelect(isRepeated, repeating, insertion / (Dna.Size - 1));
            for (var code = 0; code < Dna.Size; code++)
            {
                var next = Vector256.Create((float)code);
                var skipping = Vector256.ConditionalSelect(Vector256.Equals(next, last), omission, deletion);
                var emitting = Vector256.ConditionalSelect(Vector256.Equals(next, codes[j]), right, wrong);
                deleting[(code * Stride) + j] = skipping;
                matching[(code * Stride) + j] = exists & ((one - repeating - insertion - skipping) * emitting);
            }
        }
    }

    /// <summary>Multiplies the odds of each change by how much likelier it makes each reading.</summary>
    /// <param name="template">Codes.</param>
    /// <param name="odds">By <see cref="Change.Number"/>.</param>
    /// <param name="work">Any contents.</param>
    public void Weigh(ReadOnlySpan<byte> template, Span<Vector256<float>> odds, Span<Vector256<float>> work)
    {
        var width = longest + 2;
        work[..((template.Length + 5) * width)].Clear();
        var before = work[..width];
        var after = work.Slice(width, width);
        var rest = work[(2 * width)..];
        Backward(template, rest, width);

        var whole = Vector256<float>.One / (rest[0] + Vector256.Create(Floor));
        Multiply(ref odds[Change.Deletion(0).Number], rest[width], whole);
        before[1] = Vector256<float>.One;
        for (var j = 1; j <= BandOf(0, template.Length).Last; j++)
        {
            before[j + 1] = before[j] * inserting[j - 1];
        }

        // A row of the forward pass is shifted by one, to give column 0 a neighbour.
        for (var i = 0; i <= template.Length; i++)
        {
            var (first, last) = (BandOf(i, template.Length).First, BandOf(i + 1, template.Length).Last);
            var here = rest.Slice(i * width, width);
            var next = rest.Slice((i + 1) * width, width);
            for (var code = 0; code < Dna.Size; code++)
            {
                var deletes = deleting.AsSpan(code * Stride, width);
                var matches = matching.AsSpan(code * Stride, width);
                Vector256<float> inserted = default, replaced = default, matched = default;
                for (var j = first; j <= last; j++)
                {
                    var reached = matched + (before[j + 1] * deletes[j]);
                    matched = before[j + 1] * matches[j];
                    inserted += reached * here[j];
                    replaced += reached * next[j];
                }

                Multiply(ref odds[Change.Insertion(i, code).Number], inserted, whole);
                Multiply(ref odds[Change.Substitution(i, code).Number], replaced, whole);
            }

            if (i < template.Length)
            {
                var skipped = Advance(template[i], before, after, rest.Slice((i + 2) * width, width), first, last);
                Multiply(ref odds[Change.Deletion(i + 1).Number], skipped, whole);
                var swap = before;
                before = after;
                after = swap;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(ref Vector256<float> odds, Vector256<float> changed, Vector256<float> perWhole) =>
        odds *= Vector256.ClampNative(
            (changed + Vector256.Create(Floor)) * perWhole,
            Vector256.Create(1 / MaxRatio),
            Vector256.Create(MaxRatio)
        );

    /// <summary>The bases of the readings that may be used up with so many of the template.</summary>
    private (int First, int Last) BandOf(int i, int length) =>
        (
            Math.Clamp(i + Math.Min(0, shortest - length) - Band, 0, longest),
            Math.Min(longest, i + Math.Max(0, longest - length) + Band)
        );

    /// <summary>For each suffix of the template, the chance of each suffix of the readings.</summary>
    private void Backward(ReadOnlySpan<byte> template, Span<Vector256<float>> rows, int width)
    {
        for (var i = template.Length; i >= 0; i--)
        {
            var (first, last) = BandOf(i, template.Length);
            var row = rows.Slice(i * width, width);
            var next = rows.Slice((i + 1) * width, width);
            var code = i < template.Length ? template[i] : 0;
            var deletes = deleting.AsSpan(code * Stride, width);
            var matches = matching.AsSpan(code * Stride, width);
            var chance = Vector256<float>.Zero;
            for (var j = last; j >= first; j--)
            {
                var onward = i < template.Length ? (deletes[j] * next[j]) + (matches[j] * next[j + 1]) : ending[j];
                row[j] = chance = onward + (inserting[j] * chance);
            }
        }
    }

    /// <summary>Takes one base of the template, and returns the likelihood if the following one is left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Advance(
        int code,
        ReadOnlySpan<Vector256<float>> before,
        Span<Vector256<float>> after,
        ReadOnlySpan<Vector256<float>> beyond,
        int first,
        int last
    )
    {
        var deletes = deleting.AsSpan(code * Stride, Stride);
        var matches = matching.AsSpan(code * Stride, Stride);
        var inserts = inserting.AsSpan();
        Vector256<float> skipped = default, matched = default, inserted = default;
        for (var j = first; j <= last; j++)
        {
            var reached = matched + (before[j + 1] * deletes[j]);
            matched = before[j + 1] * matches[j];
            skipped += reached * beyond[j];
            reached += inserted;
            after[j + 1] = reached;
            inserted = reached * inserts[j];
        }

        return skipped;
    }
}
