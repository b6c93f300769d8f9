using Oracles.Gymnasium;

namespace Oracles.Cli;

/// <summary>What exploring a Python environment adds to any run: the bridge's checks and the judging.</summary>
internal sealed class PythonExploration(GymnasiumEnvironment environment, PythonOptions options, OracleContext context)
{
    private long _keyEpisodes;

    /// <summary>Leaves room under the cap for the checks, where the explorer can do without it.</summary>
    public ExplorationResult<RealVector> Explore(long? cap, Func<long?, ExplorationResult<RealVector>> explore)
    {
        if (options.HiddenState is string key)
        {
            // First, since a check after an episode would play that episode again.
            _ = environment.Concurrency;
            _keyEpisodes = HiddenStates.CheckKey(environment, key, context.Split("key"));
        }

        if (cap is not long most)
        {
            return explore(null);
        }

        try
        {
            return explore(Math.Max(0, most - BridgeChecks.Allowance(most) - (options.Discarded?.Queries ?? 0)));
        }
        catch (BudgetTooSmallException exception)
        {
            return explore(Math.Min(most, exception.Needed));
        }
        catch (InvalidDataException) when (!options.SeesEndsAndMasks)
        {
            // Release 1.0 had no checks, and wrote its checkpoint for the whole cap.
            return explore(most);
        }
    }

    /// <summary>Adds the checks to the explorer's figures, and then judges the cover.</summary>
    public Summary Complete(Summary summary, PolicyCover<RealVector> cover)
    {
        ExplorationCost checks = environment.CheckCost;
        ExplorationCost discarded = options.Discarded ?? default;
        summary = summary with
        {
            Episodes = summary.Episodes + checks.Queries + discarded.Queries,
            Resets = summary.Resets + checks.Resets + discarded.Resets,
            Steps = summary.Steps + checks.Steps + discarded.Steps,
            CheckEpisodes = checks.Queries + discarded.Queries,
            Method = options.Discarded is null ? environment.Method : $"{environment.Method} (a copy went wrong during the run)",
        };
        if (options.HiddenState is not string key)
        {
            return summary;
        }

        var reached = HiddenStates.Of(cover, environment, key, context.Split("hidden states"));
        return summary with { Reached = reached with { Episodes = reached.Episodes + _keyEpisodes } };
    }
}
