namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// A pair that was aligned to learn from: its two cheap measures, and whether it meets the thresholds.
/// </summary>
internal readonly record struct TrainingPair(double Sketch, double Similarity, bool Passes);

/// <summary>Below these, a pair is not worth comparing by its anchors, or not worth aligning.</summary>
internal readonly record struct Cutoffs(double Sketch, double Similarity)
{
    public static Cutoffs Fit(List<TrainingPair> pairs, double coverage)
    {
        var sketch = LogisticModel.Cutoff(pairs.ConvertAll(pair => (pair.Sketch, pair.Passes)));
        var similarity = LogisticModel.Cutoff(pairs.ConvertAll(pair => (pair.Similarity, pair.Passes)));

        // A member that overlaps by just enough shares that much fewer k-mers.
        return new Cutoffs(sketch > 0 ? coverage * sketch : double.NegativeInfinity, similarity);
    }
}
