using System.CommandLine;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class CompletionCommand : Verb
{
    private readonly Argument<string> shell = new("SHELL") { Description = "The shell." };

    public CompletionCommand()
        : base(
            "completion",
            "Print a script that completes commands and options in a shell.",
            "source <(bwtbin completion bash)",
            "bwtbin completion fish | source"
        )
    {
        Add(shell.AcceptOnlyFromAmong("bash", "zsh", "fish"));
        Takes();
    }

    protected override string? Execute(Invocation call)
    {
        using var script = call.Table(null);
        var commands = Program.Root().Subcommands;
        var lines = call.Get(shell) switch
        {
            "fish" => Fish(commands),
            "zsh" => Bash(commands).Prepend("autoload -U +X compinit bashcompinit && compinit && bashcompinit"),
            _ => Bash(commands),
        };
        script.Line(string.Join('\n', lines));
        script.Commit();
        return null;
    }

    private static string OptionsOf(Command command) =>
        string.Join(' ', command.Options.SelectMany(option => option.Aliases.Prepend(option.Name)).Append("--help"));

    private static IEnumerable<Option> ChoicesOf(Command command) =>
        command.Options.Where(option => option.HelpName?.Contains('|', StringComparison.Ordinal) == true);

    private static IEnumerable<string> Bash(IList<Command> commands) =>
        [
            "_bwtbin() {",
            "  local word=${COMP_WORDS[COMP_CWORD]} words=",
            "  case $COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}:$word in",
            $"    1:*) words='{string.Join(' ', commands.Select(command => command.Name))} --help --version' ;;",
            .. commands.SelectMany(command =>
                ChoicesOf(command)
                    .Select(option =>
                        $"    *:{command.Name}:{option.Name}:*) words='{option.HelpName!.Replace('|', ' ')}' ;;"
                    )
            ),
            .. commands.Select(command => $"    *:{command.Name}:*:-*) words='{OptionsOf(command)}' ;;"),
            "  esac",
            "  COMPREPLY=($(compgen -W \"$words\" -- \"$word\"))",
            "}",
            "complete -o default -F _bwtbin bwtbin",
        ];

    private static IEnumerable<string> Fish(IList<Command> commands) =>
        commands.SelectMany(command =>
            new[]
            {
                $"complete -c bwtbin -f -n __fish_use_subcommand -a {command.Name}",
                $"complete -c bwtbin -n '__fish_seen_subcommand_from {command.Name}' -a '{OptionsOf(command)}'",
            }
        );
}
