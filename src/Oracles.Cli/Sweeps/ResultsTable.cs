using System.Globalization;

namespace Oracles.Cli;

/// <summary>results.csv: RFC 4180, one run a row.</summary>
internal static class ResultsTable
{
    private static readonly (string Name, Func<SweepResult, object?> Value)[] Columns =
    [
        ("environment", result => result.Run.Label),
        ("horizon", result => result.Summary?.CoverSizes.Length ?? result.Run.Options.Horizon),
        ("states", result => result.Run.Options.WrittenStates),
        ("algorithm", result => result.Run.Options.Algorithm),
        ("oracle", result => result.Run.Options.Oracle),
        ("budget", result => result.Run.Options.Episodes),
        ("seed", result => result.Run.Options.Seed),
        ("status", result => result.Summary is null ? "failed" : "done"),
        ("success", result => result.Summary is null ? null
            : result.IsSuccess ? 1
            : 0),
        ("gap", result => result.Summary?.Gap),
        ("episodes", result => result.Summary?.Episodes),
        ("steps", result => result.Summary?.Steps),
        ("exploreSeconds", result => result.Summary?.ExploreSeconds),
        ("warnings", result => result.Summary?.Warnings.Length),
        ("folder", result => $"runs/{result.Run.Folder}"),
        ("error", result => result.Error),
        ("gapBound", result => result.Summary?.GapBound),
        ("statesReached", result => result.Summary?.Reached?.Steps[^1].Count),
    ];

    public static string Render(SweepResult[] results) =>
        string.Concat(
            results
                .Select(result => Columns.Select(column => Cell(column.Value(result))))
                .Prepend(Columns.Select(column => column.Name))
                .Select(cells => string.Join(',', cells) + "\r\n")
        );

    private static string Cell(object? value)
    {
        if (value is not string text)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        }

        // A spreadsheet runs a cell that starts like a formula; the apostrophe keeps it text.
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text;
        return text.Any(",;\"\t\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
