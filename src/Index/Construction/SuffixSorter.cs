using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Construction;

/// <summary>Suffix sorting by induction, in linear time (SA-IS: Nong, Zhang and Chan 2009).</summary>
/// <remarks>
/// A suffix is S-type if it is smaller than the next, and otherwise L-type. An S-type suffix that follows an L-type one
/// is an LMS suffix, and the order of those induces the order of all. The end of the text counts as smaller than every
/// symbol. It takes four bytes a symbol.
/// </remarks>
internal sealed class SuffixSorter<T> : IDisposable
    where T : unmanaged, IBinaryInteger<T>
{
    private const int Empty = -1;
    private const int Lookahead = 32;

    private readonly DisposalScope scratch = new();
    private readonly Region<T> text;
    private readonly Region<int> suffixes;
    private readonly Region<int> counts;
    private readonly Region<int> bounds;
    private readonly BitVector lmsSuffixes;
    private readonly CancellationToken cancellation;

    private SuffixSorter(Region<T> text, int alphabet, Region<int> suffixes, CancellationToken cancellation)
    {
        this.text = text;
        this.suffixes = suffixes;
        this.cancellation = cancellation;
        counts = scratch.Allocate<int>(alphabet);
        bounds = scratch.Allocate<int>(alphabet);
        lmsSuffixes = BitVector.Allocate(text.Length, scratch);
    }

    /// <summary>Fills <paramref name="suffixes"/>, which is as long as the text, with its suffix array.</summary>
    public static void Sort(Region<T> text, int alphabet, Region<int> suffixes, CancellationToken cancellation)
    {
        if (text.Length > 0)
        {
            using var sorter = new SuffixSorter<T>(text, alphabet, suffixes, cancellation);
            sorter.Sort();
        }
    }

    public void Dispose() => scratch.Dispose();

    private int Length => (int)text.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SymbolAt(Region<T> text, long position) => int.CreateTruncating(text[position]);

    private void Sort()
    {
        FindLmsSuffixes();
        suffixes.Span.Fill(Empty);
        PointAtBuckets(ends: true);
        for (var position = NextLms(0); position < Length; position = NextLms(position))
        {
            suffixes[--bounds[SymbolAt(text, position)]] = position;
        }

        Induce();
        var count = SortLmsSuffixes();
        suffixes.Span[count..].Fill(Empty);
        PointAtBuckets(ends: true);
        for (var i = count - 1; i >= 0; i--)
        {
            text.Prefetch(suffixes[Math.Max(0, i - Lookahead)]);
            var position = suffixes[i];
            suffixes[i] = Empty;
            suffixes[--bounds[SymbolAt(text, position)]] = position;
        }

        Induce();
    }

    private void FindLmsSuffixes()
    {
        counts[SymbolAt(text, Length - 1)]++;
        var nextRises = false;
        for (var position = Length - 1; position > 0; position--)
        {
            var symbol = SymbolAt(text, position - 1);
            var next = SymbolAt(text, position);
            var rises = (symbol < next) | ((symbol == next) & nextRises);
            lmsSuffixes.Words[position >> Word.Shift] |= (nextRises & !rises ? 1UL : 0) << position;
            counts[symbol]++;
            nextRises = rises;
        }

        // The end acts as an LMS suffix, which stops every search.
        lmsSuffixes.Set(Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextLms(int position)
    {
        ulong window;
        for (position++; (window = lmsSuffixes.Window(position)) == 0;)
        {
            position += Word.Size;
        }

        return position + BitOperations.TrailingZeroCount(window);
    }

    private void PointAtBuckets(bool ends)
    {
        for (int symbol = 0, sum = 0; symbol < counts.Length; sum += counts[symbol++])
        {
            bounds[symbol] = ends ? sum + counts[symbol] : sum;
        }
    }

    private void Induce()
    {
        cancellation.ThrowIfCancellationRequested();
        var symbols = text;
        var order = suffixes;
        var next = bounds;
        var last = Length - 1;
        PointAtBuckets(ends: false);
        order[next[SymbolAt(symbols, last)]++] = last;
        for (var i = 0; i <= last; i++)
        {
            symbols.Prefetch(order[Math.Min(last, i + Lookahead)]);
            var position = order[i];

            // Only LMS and L-type suffixes are placed so far, and before either, a symbol
            // that is not smaller is L-type.
            var symbol = position > 0 ? SymbolAt(symbols, position - 1) : -1;
            if (position > 0 && symbol >= SymbolAt(symbols, position))
            {
                order[next[symbol]++] = position - 1;
            }
        }

        PointAtBuckets(ends: true);
        for (var i = last; i >= 0; i--)
        {
            symbols.Prefetch(order[Math.Max(0, i - Lookahead)]);
            var position = order[i];

            // Before an equal symbol, a suffix rises if this one does:
            // if it lies in the part of its bucket that this pass has filled.
            var (symbol, own) = position > 0 ? (SymbolAt(symbols, position - 1), SymbolAt(symbols, position)) : default;
            if (position > 0 && (symbol < own || (symbol == own && i >= next[own])))
            {
                order[--next[symbol]] = position - 1;
            }
        }
    }

    /// <summary>
    /// Moves the LMS suffixes to the front, fully sorted, and returns their number.
    /// They come sorted by their text up to the next LMS suffix.
    /// </summary>
    private int SortLmsSuffixes()
    {
        var count = 0;
        for (var i = 0; i < Length; i++)
        {
            suffixes[count] = suffixes[i];
            count += lmsSuffixes[suffixes[i]] ? 1 : 0;
        }

        var names = NameLmsSubstrings(count);
        if (names < count)
        {
            var reduced = suffixes.Slice(Length - count, count);
            SuffixSorter<int>.Sort(reduced, names, suffixes.Slice(0, count), cancellation);
            for (int i = 0, position = 0; i < count; i++)
            {
                reduced[i] = position = NextLms(position);
            }

            for (var i = 0; i < count; i++)
            {
                suffixes[i] = reduced[suffixes[i]];
            }
        }

        return count;
    }

    /// <summary>
    /// Writes each LMS suffix's rank among the distinct LMS substrings at the back,
    /// in text order, and returns how many differ.
    /// </summary>
    private int NameLmsSubstrings(int count)
    {
        suffixes.Span[count..].Fill(Empty);
        var names = 0;
        var previous = 0;
        var previousEnd = Length;
        for (var i = 0; i < count; i++)
        {
            var ahead = suffixes[Math.Min(count - 1, i + Lookahead)];
            text.Prefetch(ahead);
            lmsSuffixes.Prefetch(ahead);
            suffixes.Prefetch(count + (ahead / 2));
            var position = suffixes[i];
            var end = NextLms(position);
            var same =
                end < Length
                && previousEnd < Length
                && text.Span[position..(end + 1)].SequenceEqual(text.Span[previous..(previousEnd + 1)]);
            names += same ? 0 : 1;

            // LMS suffixes are never neighbours, so half a position is a place of its own.
            suffixes[count + (position / 2)] = names - 1;
            previous = position;
            previousEnd = end;
        }

        for (int from = Length - 1, to = from; from >= count; from--)
        {
            suffixes[to] = suffixes[from];
            to -= suffixes[from] == Empty ? 0 : 1;
        }

        return names;
    }
}
