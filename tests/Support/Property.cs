using FsCheck;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Support;

/// <summary>Seeded FsCheck runs: the same cases every time.</summary>
internal static class Property
{
    public static Gen<ulong> Words { get; } =
        from halves in Gen.Choose(int.MinValue, int.MaxValue).ArrayOf(4)
        from kind in Gen.Choose(0, 4)
        let first = ((ulong)halves[0] << 32) | (uint)halves[1]
        let second = ((ulong)halves[2] << 32) | (uint)halves[3]
        select kind switch
        {
            0 => first & second,
            1 => first | second,
            2 => ulong.MaxValue << halves[0],
            3 => (ulong)(halves[0] & 1) - 1,
            _ => first,
        };

    public static void Holds<T>(Gen<T> cases, Action<T> check, int runs = 100) =>
        Holds(cases.ToArbitrary(), check, runs);

    public static void Holds<T>(Arbitrary<T> cases, Action<T> check, int runs = 100) =>
        Prop.ForAll(cases, check)
            .Check(Config.QuickThrowOnFailure.WithMaxTest(runs).WithQuietOnSuccess(true).WithReplay(2026, 1221));
}
