namespace Bwtbin.Binning.Bins;

/// <summary>
/// The links among some seeds that have just two bins to choose from. A belief is then one number, and belief
/// propagation also gives the sum over all choices (Yedidia et al. 2005). That is exact where the links form no cycle.
/// </summary>
internal sealed class TwoWayLinks
{
    private const int Sweeps = 2;
    private const int SmoothingSteps = 3;

    private readonly (int First, int Second, double LogOdds)[] links;

    public TwoWayLinks(List<int> members, Neighbour[][] neighbours)
    {
        var places = members.Index().ToDictionary(member => member.Item, member => member.Index);
        links =
        [
            .. from member in members.Index()
               from other in neighbours[member.Item]
               where other.Seed > member.Item && places.ContainsKey(other.Seed)
               select (member.Index, places[other.Seed], (double)other.LogOdds),
        ];
    }

    public (double ToFirst, double ToSecond)[] NoMessages() => new (double, double)[links.Length];

    /// <summary>
    /// The log of the sum over all choices, in which a seed counts its odds if it is in the first bin, and a link
    /// between the bins counts one over its own.
    /// </summary>
    /// <param name="logOdds">Each seed's own, for the first bin.</param>
    /// <param name="messages">Those of the last call, which are brought up to date.</param>
    /// <param name="chances">Takes each seed's chance of the first bin.</param>
    public double Propagate(double[] logOdds, (double ToFirst, double ToSecond)[] messages, double[] chances)
    {
        double[] beliefs = [.. logOdds];
        for (var i = 0; i < links.Length; i++)
        {
            beliefs[links[i].First] += messages[i].ToFirst;
            beliefs[links[i].Second] += messages[i].ToSecond;
        }

        // Links lie in the order of their scaffolds, so a sweep each way carries a belief along the whole of one.
        for (var step = 0; step < Sweeps * links.Length; step++)
        {
            var (sweep, i) = Math.DivRem(step, links.Length);
            i = sweep % 2 == 0 ? i : links.Length - 1 - i;
            var (first, second, own) = links[i];
            var (ofFirst, ofSecond) = (beliefs[first] - messages[i].ToFirst, beliefs[second] - messages[i].ToSecond);
            messages[i] = (Message(ofSecond, own), Message(ofFirst, own));
            (beliefs[first], beliefs[second]) = (ofFirst + messages[i].ToFirst, ofSecond + messages[i].ToSecond);
        }

        double sum = 0;
        for (var seed = 0; seed < beliefs.Length; seed++)
        {
            chances[seed] = 1 / (1 + Math.Exp(-beliefs[seed]));
            sum += LogSpace.OnePlus(beliefs[seed]);
        }

        for (var i = 0; i < links.Length; i++)
        {
            var (first, second, own) = links[i];
            var (ofFirst, ofSecond) = (beliefs[first] - messages[i].ToFirst, beliefs[second] - messages[i].ToSecond);
            sum += LogSpace.Sum(0, ofFirst - own, ofSecond - own, ofFirst + ofSecond)
                - LogSpace.OnePlus(beliefs[first])
                - LogSpace.OnePlus(beliefs[second]);
        }

        return sum;
    }

    /// <summary>Each value, averaged with those that it is linked to.</summary>
    public double[] Smoothed(double[] values)
    {
        for (var step = 0; step < SmoothingSteps; step++)
        {
            var (sums, weights) = (values.ToArray(), Array.ConvertAll(values, _ => 1.0));
            foreach (var (first, second, logOdds) in links)
            {
                var pull = Math.Tanh(logOdds / 4);
                (sums[first], weights[first]) = (
                    sums[first] + (pull * values[second]),
                    weights[first] + Math.Abs(pull)
                );
                (sums[second], weights[second]) = (
                    sums[second] + (pull * values[first]),
                    weights[second] + Math.Abs(pull)
                );
            }

            values = [.. sums.Zip(weights, (sum, weight) => sum / weight)];
        }

        return values;
    }

    private static double Message(double belief, double link) =>
        LogSpace.OnePlus(belief + link) - link - LogSpace.OnePlus(belief - link);
}
