using System.Text.RegularExpressions;

namespace Oracles.Cli;

/// <summary>Asks and commands the clusters that sbatch is told to use, which scontrol and scancel take one at a time.</summary>
internal sealed partial class SlurmClusters(string[] sbatchOptions)
{
    private const int UsualArrayLimit = 1001;

    // The option that picks each cluster; with no option, the one that is the default.
    private readonly string[][] _choices = Named(sbatchOptions) is string names
        ? [.. names.Split(',').Select(name => new[] { $"--clusters={name}" })]
        : [[]];

    /// <summary>The most tasks in one array that every cluster takes.</summary>
    public int ArrayLimit(CancellationToken cancellation)
    {
        try
        {
            int limit = _choices
                .Select(choice => Call(["scontrol", .. choice, "show", "config"], cancellation).Output)
                .SelectMany(configuration => LimitSetting().Matches(configuration))
                .Select(match => int.Parse(match.Groups[1].ValueSpan, provider: null))
                .DefaultIfEmpty(UsualArrayLimit)
                .Min();
            return limit > 0
                ? limit
                : throw new ArgumentException("This cluster has job arrays turned off: its MaxArraySize is 0.");
        }
        catch (FileNotFoundException)
        {
            return UsualArrayLimit;
        }
    }

    /// <summary>Cancels the jobs of a name, and says how that went.</summary>
    public string Cancel(string name)
    {
        string[] failed =
        [
            .. _choices
                .Select(choice => (string[])["scancel", .. choice, $"--name={name}"])
                .Where(command => Call(command, CancellationToken.None).Status != 0)
                .Select(command => string.Join(' ', command)),
        ];
        return failed.Length == 0
            ? $"its Slurm jobs ({name}) were cancelled"
            : $"its Slurm jobs may still be running, since this failed: {string.Join("; ", failed)}";
    }

    public static (int Status, string Output, string Errors) Call(string[] command, CancellationToken cancellation) =>
        ChildProcess.Run(command, cancellation).GetAwaiter().GetResult();

    // As for sbatch, the last option wins, and any option overrides the variable. The others read SLURM_CLUSTERS themselves.
    private static string? Named(string[] options) =>
        options
            .Select((option, index) => ClustersOption().Match(option) switch
            {
                { Success: false } => null,
                { Groups: [_, { Length: > 0 } value] } => value.Value,
                _ => options.ElementAtOrDefault(index + 1),
            })
            .LastOrDefault(names => names is not null)
        ?? (Environment.GetEnvironmentVariable("SBATCH_CLUSTERS") is { Length: > 0 } variable ? variable : null);

    [GeneratedRegex(@"^(?:-M\s*|--clusters?(?:=|$))(.*)$")]
    private static partial Regex ClustersOption();

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d{1,9})")]
    private static partial Regex LimitSetting();
}
