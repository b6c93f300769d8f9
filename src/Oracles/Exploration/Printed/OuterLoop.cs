using Microsoft.Extensions.Logging;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>EPCE or EPCR: Ψ_{h+1} from Ψ₁, …, Ψ_h and Γ.</summary>
internal delegate List<IPolicy<T>> Extension<T>(
    Sampler<T> sampler,
    PolicyCover<T> covers,
    IReadOnlyList<IPolicy<T>> backupCover,
    OracleContext context
);

/// <summary>PCE and PCR as printed, which differ only in their extension: rounds, the backup cover Γ and the size filter.</summary>
/// <param name="extend">EPCE or EPCR.</param>
/// <param name="setting">The sizes.</param>
/// <param name="kinematicsFits">The regressions that the kinematics need at each step, for each action.</param>
internal sealed class OuterLoop<T>(Extension<T> extend, PrintedSetting setting, int kinematicsFits)
{
    public ExplorationResult<T> Run(
        IEpisodicEnvironment<T> environment,
        ExplorationRequest request,
        OracleContext context,
        ILogger? logger
    )
    {
        int states = request.Bound
            ?? throw new ArgumentException("The printed setting needs a bound on the states.", nameof(request));
        var sampler = new Sampler<T>(environment, request.Episodes, request.Checkpoint);
        request.RequireEpisodes(LeastBudget(sampler));
        RunLog log = new(request, sampler.Horizon, logger);
        List<PolicyCover<T>> rounds = [];
        IReadOnlyList<IPolicy<T>> backupCover = [];
        ExplorationWarning? ranOut = null;
        long mostRounds = sampler.Horizon == 1 ? 1 : setting.Rounds ?? ((long)states * sampler.Horizon);
        for (int round = 1; round <= mostRounds && ranOut is null; round++)
        {
            List<IReadOnlyList<IPolicy<T>>> covers =
            [
                [sampler.Uniform],
            ];
            try
            {
                while (covers.Count < sampler.Horizon)
                {
                    // Departure: the paper passes an undefined Γ; this is the round's Γ⁽ʳ⁾.
                    covers.Add(
                        extend(sampler, new(covers), backupCover, context.Split("round", round).Split("extend", covers.Count - 1))
                    );
                    request.Checkpoint?.Commit();
                    log.Advance(round, covers.Count, sampler.Cost);
                }
            }
            catch (OutOfEpisodesException)
            {
                string message = $"The episodes ran out in round {round}, before step {covers.Count + 1} had its policies.";
                ranOut = new(WarningKind.TooFewEpisodes, covers.Count + 1, 1, message + " Give the run more episodes.");
            }

            rounds.Add(
                new(
                    Enumerable
                        .Range(0, sampler.Horizon)
                        .Select(step => step < covers.Count && covers[step].Count <= states ? covers[step] : [])
                )
            );
            backupCover = [.. backupCover.Union(rounds[^1].Policies)];
        }

        IEnumerable<int> steps = Enumerable.Range(1, sampler.Horizon);
        var cover = new PolicyCover<T>(steps.Select(step => rounds.SelectMany(round => round[step]).Distinct()));
        ExplorationWarning? filtered = StepList.Warn(
            WarningKind.StateBoundTooLow,
            steps.Where(step => cover[step].Count == 0 && (rounds.Count > 1 || ranOut is null || step < ranOut.Step)),
            states + 1,
            $"no round kept a policy. A round drops a step that has more than {states} of them: raise the bound on states, the samples or the separation."
        );
        return log.Finish(
            new ExplorationResult<T>(cover, sampler.Cost)
            {
                Rounds = rounds,
                WarningDetails = [.. new[] { ranOut, filtered }.OfType<ExplorationWarning>(), .. sampler.Warnings],
            }
        );
    }

    // One round, with one policy for each step.
    private long LeastBudget(Sampler<T> sampler) =>
        Enumerable
            .Range(1, sampler.Horizon - 1)
            .Sum(step =>
                (((long)kinematicsFits + step) * sampler.ActionCount * setting.Samples)
                + setting.TestObservations
                + setting.Candidates
            );
}
