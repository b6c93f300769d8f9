using Oracles.Evaluation;
using Oracles.Simulation;
using static System.FormattableString;

namespace Oracles.Testing;

/// <summary>
/// Whether an oracle is good enough to explore with. A small error in regression is not enough: an explorer needs the oracle to
/// tell states apart from a few dozen samples, and pays for each mistake at every step.
/// </summary>
internal static class ExploringChecks
{
    private const int Horizon = 6;
    private const int Actions = 3;
    private const double Slip = 0.1;

    // Four times what the linear oracle needs on these models with one-hot states under noise of 0.1.
    private const int EpisodesPerState = 600;
    private const int Trials = 10;

    public static ContractReport Run<T>(IResetRewardFreeRL<T> explorer, IEmission<T> emission, int states, CheckOptions? given)
    {
        Guard.NotNull(emission);
        Guard.AtLeast(states, 2);
        CheckOptions options = given ?? new() { Samples = EpisodesPerState * states, Trials = Trials };
        var trials = new List<(double Gap, IReadOnlyList<string> Warnings)>();
        double Gap(OracleContext trial)
        {
            var mdp = new BlockMdp<T>(Model(states, trial.Seed.Split("model").CreateStream()), emission);
            ExplorationResult<T> result = explorer.Explore(mdp, new() { States = states, Episodes = options.Samples }, trial);
            trials.Add((CoverEvaluation.Of(result.Cover, mdp, trial).Gap, result.Warnings));
            return trials[^1].Gap;
        }

        var report = new ContractReport();
        report.CheckAccuracy(options, "gap", Gap, () =>
            $"The oracle is too weak to explore these observations in {options.Samples} episodes."
            + string.Concat(
                trials.MaxBy(trial => trial.Gap).Warnings.Select(warning => $" Its worst run warned: {warning}").Take(1)
            )
        );
        report.Check("silence", () =>
            trials.Where(trial => trial.Warnings.Count == 0).Select(trial => trial.Gap).DefaultIfEmpty().Max() is var gap
            && gap > 2 * options.Context.Epsilon
                ? Invariant(
                    $"a run had a gap of {gap:0.000} and no warning. The oracle errs in a way that looks like a random environment, so runs over it cannot be trusted."
                )
                : null
        );
        return report;
    }

    // Every state is a start and has its own meanings for the actions, so a policy must tell all of them apart at every step.
    private static HiddenModel Model(int states, RandomStream random)
    {
        double[][] Rows(int state)
        {
            int[] ends = [state, (state + 1) % states, random.Next(states)];
            random.Shuffle(ends);
            double[] Row(int action)
            {
                double[] row = new double[states];
                for (int taken = 0; taken < Actions; taken++)
                {
                    row[ends[taken]] += taken == action ? 1 - Slip : Slip / (Actions - 1);
                }

                return row;
            }

            return [.. Enumerable.Range(0, Actions).Select(Row)];
        }

        return new(
            Horizon,
            [.. Enumerable.Repeat(1.0 / states, states)],
            [
                [.. Enumerable.Range(0, states).Select(Rows)],
            ]
        );
    }
}
