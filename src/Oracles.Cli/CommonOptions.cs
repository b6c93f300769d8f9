using System.CommandLine;
using System.Globalization;

namespace Oracles.Cli;

/// <summary>The arguments and options that several commands have, and options that check their own range.</summary>
internal static class CommonOptions
{
    public static Argument<string> Environment() => new("ENV") { Description = $"{EnvironmentSource.Names}." };

    public static Argument<string> FinishedRun() => new("DIR") { Description = "The folder of a finished run." };

    public static Option<long?> Seed() =>
        Whole("--seed", "Decides everything random. [default: 0]", long.MinValue, long.MaxValue);

    public static Option<string> Python() =>
        new("--python") { Description = "The interpreter for gym: environments.", DefaultValueFactory = _ => "python3" };

    public static Option<string[]> Arguments(string note = "") =>
        new(EnvironmentArguments.Flag)
        {
            Description = $"A keyword argument for a gym: environment; VALUE is JSON, or else text. May be repeated.{note}",
            HelpName = "KEY=VALUE",
        };

    public static Option<long?> Timeout() =>
        Whole("--timeout", "Seconds without an answer after which Python counts as hung. [default: 60]", 1, 1_000_000);

    public static Option<string> Choice(string name, string description, string[] words)
    {
        var option = new Option<string>(name)
        {
            Description = description,
            HelpName = string.Join('|', words),
            DefaultValueFactory = _ => words[0],
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: string word }] && !words.Contains(word))
            {
                result.AddError($"{name} must be {string.Join(" or ", words)}, but is \"{word}\".");
            }
        });
        return option;
    }

    public static Option<long?> Whole(string name, string description, long least, long most, long? auto = null) =>
        new(name)
        {
            Description = description,
            HelpName = auto is null ? "N" : $"N|{RunOptions.Auto}",
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (auto is not null && text == RunOptions.Auto)
                {
                    return auto;
                }

                if (
                    decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
                    && decimal.IsInteger(value)
                    && value >= least
                    && value <= most
                )
                {
                    return (long)value;
                }

                string range = least == long.MinValue ? "" : $" from {least} to {most}";
                string word = auto is null ? "" : $" or {RunOptions.Auto}";
                result.AddError($"{name} must be a whole number{range}{word}, but is \"{text}\".");
                return null;
            },
        };
}
