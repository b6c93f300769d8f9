using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Runs EPCE or EPCR for a fixed number of rounds, and returns the union of what the rounds kept.</summary>
/// <param name="sampler">The environment.</param>
/// <param name="setting">The sizes.</param>
/// <param name="states">|S|.</param>
/// <param name="kinematicsSamples">What the kinematics cost at each step, in units of N.</param>
/// <param name="extend">EPCE or EPCR.</param>
internal sealed class PrintedExtension<T>(
    Sampler<T> sampler,
    PrintedSetting setting,
    int states,
    long kinematicsSamples,
    Func<Sampler<T>, PolicyCover<T>, IReadOnlyList<IPolicy<T>>, OracleContext, List<IPolicy<T>>> extend
) : IExtension<T>
{
    /// <summary>One round, with one policy for each step.</summary>
    public long LeastBudget =>
        Enumerable
            .Range(1, sampler.Horizon - 1)
            .Sum(step =>
                ((kinematicsSamples + ((long)step * sampler.ActionCount)) * setting.Samples)
                + setting.TestObservations
                + setting.Candidates
            );

    public IReadOnlyList<IPolicy<T>> Extend(
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    ) => extend(sampler, covers, backupCover, context);

    public bool WantsAnotherRound(int finishedRounds, OracleContext context) =>
        finishedRounds < (setting.Rounds ?? ((long)states * sampler.Horizon));

    public ExplorationResult<T> Finish(IReadOnlyList<PolicyCover<T>> rounds, IReadOnlyList<string> warnings)
    {
        IEnumerable<int> steps = Enumerable.Range(1, sampler.Horizon);
        var cover = new PolicyCover<T>(steps.Select(step => rounds.SelectMany(round => round[step]).Distinct()));
        return new(cover, sampler.Cost)
        {
            Rounds = rounds,
            Warnings =
            [
                .. warnings,
                .. StepList.Warn(
                    steps.Where(step => cover[step].Count == 0),
                    $"no round kept a policy. A round drops a step that has more than {states} of them: raise the bound on states, the samples or the separation."
                ),
            ],
        };
    }
}
