using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class CheckCommand : Verb
{
    private readonly IndexArgument input = new();

    public CheckCommand()
        : base("check", "Verify an index: every checksum, and every read from both strands.", "bwtbin check gut.bwtbin")
    {
        Add(input);
        TakesWithMemoryCap();
    }

    protected override string Execute(Invocation call)
    {
        using var index = input.Open(call);
        index.Verify(call.Run);
        return $"{input.PathIn(call)} is whole: {index.Summary.Reads:N0} reads and {index.Summary.Bases:N0} bases";
    }
}
