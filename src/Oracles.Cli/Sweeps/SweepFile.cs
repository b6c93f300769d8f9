using System.Security.Cryptography;
using System.Text;
using Oracles.Simulation;

namespace Oracles.Cli;

/// <summary>One cell of a grid.</summary>
/// <param name="Label">The environment's name in the results.</param>
/// <param name="Options">What to run.</param>
/// <param name="Folder">Its folder's name, which depends on all that decides its result and on nothing else.</param>
internal sealed record SweepRun(string Label, RunOptions Options, string Folder);

/// <summary>Reads a grid of format <c>oracles.sweep/1</c>.</summary>
internal static class SweepFile
{
    private const int MostRuns = 100_000;

    public static SweepRun[] Load(string path)
    {
        JsonFile root = JsonFile.Load(path);
        root.Optional("format")?.Choice("oracles.sweep/1");
        root.Keys("format", "environments", "algorithms", "oracles", "budgets", "seeds", "epsilon");
        double epsilon = root.Optional("epsilon")?.Number() ?? RunOptions.DefaultEpsilon;
        if (epsilon is not (> 0 and < 0.5))
        {
            throw root.Required("epsilon").Fault("must be strictly between 0 and 0.5");
        }

        JsonFile[] environments = Axis(root.Required("environments"));
        string[] algorithms = Axis(root, "algorithms", item => item.Choice(RunOptions.Algorithms), RunOptions.Algorithms[0]);
        string[] oracles = Axis(root, "oracles", item => item.Choice(RunOptions.Oracles), RunOptions.Oracles[0]);
        long?[] budgets = Axis<long?>(root, "budgets", item => item.Whole(0, RunOptions.MostEpisodes), null);
        long[] seeds = Axis(root, "seeds", item => item.Whole(long.MinValue, long.MaxValue), 0);
        double count = (double)environments.Length * algorithms.Length * oracles.Length * budgets.Length * seeds.Length;
        if (count > MostRuns)
        {
            throw root.Fault($"makes a grid of {count:N0} runs, above the limit of {MostRuns:N0}");
        }

        var template = new RunOptions("", null, null, "", "", RunOptions.Settings[0], null, 0, epsilon, new());
        return
        [
            .. (
                from entry in environments
                let environment = ReadEnvironment(entry, Path.GetDirectoryName(Path.GetFullPath(path))!, template)
                let identity = environment.Options.Identity()
                from algorithm in algorithms
                from oracle in oracles
                from budget in budgets
                from seed in seeds
                let options = environment.Options with
                {
                    Algorithm = algorithm,
                    Oracle = oracle,
                    Episodes = budget,
                    Seed = seed,
                }
                select new SweepRun(environment.Label, options, FolderName(options, identity))
            ).Distinct(),
        ];
    }

    private static (string Label, RunOptions Options) ReadEnvironment(JsonFile entry, string folder, RunOptions template)
    {
        JsonFile? Key(string key) =>
            entry.IsObject ? entry.Keys("env", "horizon", "states", "name", "envArgs", "hiddenState").Optional(key) : null;

        string written = (entry.IsObject ? Key("env") ?? entry.Required("env") : entry).Text();
        RunOptions options = template with
        {
            Environment = EnvironmentSource.From(folder, written),
            Horizon = (int?)Key("horizon")?.Whole(1, RunOptions.MostSteps),
            States = RunOptions.ReadStates(Key("states")),
            Python = new(EnvironmentArguments.Read(Key("envArgs")), Key("hiddenState")?.Text()),
        };
        if (!EnvironmentSource.IsPython(written) && options.Python != template.Python)
        {
            throw entry.Fault("has \"envArgs\" or \"hiddenState\", which are for gym: environments");
        }

        if (EnvironmentSource.IsPython(written) && options.Horizon is null)
        {
            throw entry.Fault("is a gym: environment, and needs \"horizon\"");
        }

        if (EnvironmentSource.IsFile(written, folder))
        {
            // A faulty model is found now, not by each of a thousand queued jobs.
            ModelFile.Load(
                File.Exists(options.Environment)
                    ? options.Environment
                    : throw entry.Fault($"is not a built-in model, a gym: environment or a file: {options.Environment}"),
                options.Horizon
            );
        }

        return (Key("name")?.Text() ?? $"{written} {options.Python.Arguments}".TrimEnd(), options);
    }

    private static string FolderName(RunOptions options, string identity)
    {
        // Options that are not given add nothing, so that a sweep from before them finds its runs.
        string python =
            options.Python == new PythonOptions() ? "" : $"\n{options.Python.Arguments}\n{options.Python.HiddenState}";
        byte[] hash = SHA256.HashData(
            Encoding.UTF8.GetBytes($"{identity}\n{options.Horizon}\n{options.States}\n{options.Epsilon}{python}")
        );
        return $"{RunFolder.Slug(options.Environment)}-{Convert.ToHexStringLower(hash, 0, 5)}"
            + $"-{options.Algorithm}-{options.Oracle}-n{(object?)options.Episodes ?? "auto"}-s{options.Seed}";
    }

    private static TValue[] Axis<TValue>(JsonFile root, string key, Func<JsonFile, TValue> read, TValue otherwise) =>
        root.Optional(key) is { } axis ? [.. Axis(axis).Select(read).Distinct()] : [otherwise];

    // A lone number is not taken as a list of one: "seeds": 10 might mean ten seeds.
    private static JsonFile[] Axis(JsonFile axis) => axis.Items() is [_, ..] items ? items : throw axis.Fault("is an empty list");
}
