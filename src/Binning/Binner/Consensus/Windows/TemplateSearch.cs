using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// The sequence under which the readings of a window are likeliest, by changing one base after another while that
/// helps. Unlike a vote on each column, it does not depend on where an alignment has put its gaps.
/// Each thread needs its own.
/// </summary>
internal sealed class TemplateSearch
{
    /// <summary>No more are weighed. The odds of so many fit a float.</summary>
    public const int MaxReadings = 6 * ReadLanes.Lanes;

    private const int MaxRounds = 12;

    // In the first rounds, changes that lie this far apart are made at once. In a tandem repeat two of them may mend
    // the same error, so the later rounds make only the best.
    private const int RoundsOfSeveral = 2;
    private const int IndependentDistance = 5;

    // Rounding must not let two equal templates take turns.
    private const double MinOdds = 1.05;

    private readonly ReadLanes[] lanes =
    [
        .. Enumerable.Range(0, MaxReadings / ReadLanes.Lanes).Select(_ => new ReadLanes()),
    ];
    private readonly Vector256<float>[] odds = new Vector256<float>[(ReadLanes.MaxLength + 2) * Change.PerPosition];
    private readonly Vector256<float>[] work = new Vector256<float>[ReadLanes.WorkSize];
    private readonly List<byte> template = [];
    private readonly List<(double Odds, Change Change)> gains = [];
    private readonly List<Change> taken = [];

    /// <summary>Adds the best sequence near a first guess to a list. The readings should come by length.</summary>
    public void AddBest(ReadOnlySpan<byte> guess, ReadOnlySpan<Reading> readings, List<byte> letters)
    {
        var groups = (readings.Length + ReadLanes.Lanes - 1) / ReadLanes.Lanes;
        for (var group = 0; group < groups; group++)
        {
            lanes[group].Load(readings[(group * readings.Length / groups)..((group + 1) * readings.Length / groups)]);
        }

        template.Clear();
        foreach (var letter in guess)
        {
            template.Add((byte)Dna.CodeOf(letter));
        }

        for (var round = 0; round < MaxRounds && template.Count <= ReadLanes.MaxLength && FindGains(groups); round++)
        {
            Apply(several: round < RoundsOfSeveral);
        }

        template.ForEach(code => letters.Add(Dna.LetterOf(code)));
    }

    private bool FindGains(int groups)
    {
        odds.AsSpan(0, (template.Count + 2) * Change.PerPosition).Fill(Vector256<float>.One);
        for (var group = 0; group < groups; group++)
        {
            lanes[group].Weigh(CollectionsMarshal.AsSpan(template), odds, work);
        }

        gains.Clear();
        for (var number = 0; number < Change.Substitution(template.Count, 0).Number; number++)
        {
            var four = Vector256.WidenLower(odds[number]) * Vector256.WidenUpper(odds[number]);
            var two = four.GetLower() * four.GetUpper();

            // There are four times as many sequences with one base more, and each is so much less likely beforehand.
            var change = new Change(number);
            var prior = change.Growth switch { > 0 => 1.0 / Dna.Size, < 0 => Dna.Size, _ => 1 };
            if (two[0] * two[1] * prior is > MinOdds and var total)
            {
                gains.Add((total, change));
            }
        }

        return gains.Count > 0;
    }

    private void Apply(bool several)
    {
        gains.Sort(static (one, other) => (other.Odds, one.Change.Number).CompareTo((one.Odds, other.Change.Number)));
        taken.Clear();
        foreach (var (_, change) in gains)
        {
            if (taken.TrueForAll(other => several && Math.Abs(other.Position - change.Position) >= IndependentDistance))
            {
                taken.Add(change);
            }
        }

        taken.Sort(static (one, other) => other.Number.CompareTo(one.Number));
        taken.ForEach(change => change.ApplyTo(template));
    }
}
