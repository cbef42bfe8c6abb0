namespace Bwtbin.Cli.Reports;

/// <summary>An axis that fits some values, with round ticks.</summary>
internal sealed class Axis
{
    private const double Padding = 0.05;
    private const int MaxTicks = 6;
    private const double MaxDecadesWithSteps = 2.4;
    private const int Decade = 10;

    private static readonly int[] RoundSteps = [1, 2, 5, Decade];

    private readonly bool isLog;
    private readonly double low;
    private readonly double high;

    public Axis(string title, IEnumerable<double> values, bool isLog = false)
    {
        Title = title;
        this.isLog = isLog;
        var scaled = values.DefaultIfEmpty(1).Select(Scale).ToList();
        var margin = scaled.Max() > scaled.Min() ? Padding * (scaled.Max() - scaled.Min()) : 1;
        low = scaled.Min() - margin;
        high = scaled.Max() + margin;
    }

    public string Title { get; }

    public bool HasTicks { get; init; } = true;

    /// <summary>How far along the axis a value lies, from 0 to 1.</summary>
    public double PlaceOf(double value) => (Scale(value) - low) / (high - low);

    public IEnumerable<(double Value, string Label)> Ticks()
    {
        var (first, last) = isLog ? (Math.Pow(Decade, low), Math.Pow(Decade, high)) : (low, high);
        var ticks = isLog && high - low > 1 ? LogTicks() : LinearTicks(first, last);
        return ticks
            .Where(tick => HasTicks && tick >= first && tick <= last)
            .Select(tick =>
                (
                    tick,
                    tick switch
                    {
                        >= 1e9 => $"{tick / 1e9:0.##}G",
                        >= 1e6 => $"{tick / 1e6:0.##}M",
                        >= 1e4 => $"{tick / 1e3:0.##}k",
                        _ => $"{tick:0.###}",
                    }
                )
            );
    }

    private static IEnumerable<double> LinearTicks(double first, double last)
    {
        var unit = Math.Pow(Decade, Math.Floor(Math.Log10((last - first) / MaxTicks)));
        var step = RoundSteps
            .Select(round => round * unit)
            .FirstOrDefault(size => (last - first) / size <= MaxTicks, Decade * unit);
        return Enumerable.Range(0, MaxTicks + 1).Select(tick => (Math.Ceiling(first / step) + tick) * step);
    }

    private IEnumerable<double> LogTicks() =>
        from power in Enumerable.Range((int)Math.Floor(low), (int)(high - low) + 2)
        from round in high - low < MaxDecadesWithSteps ? RoundSteps[..^1] : [1]
        select round * Math.Pow(Decade, power);

    private double Scale(double value) => isLog ? Math.Log10(Math.Max(1, value)) : value;
}
