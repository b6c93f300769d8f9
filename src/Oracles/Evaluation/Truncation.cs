using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// M̄(Γ), the truncated MDP of the paper's proofs: a transition into a state that is hard to reach goes to a terminal state
/// instead. A round either covers it, or finds a policy that reaches its terminal state, which is progress.
/// </summary>
public sealed class Truncation
{
    private readonly HiddenModel _original;
    private readonly bool[][] _kept;
    private readonly Truncation? _withoutBackup;

    /// <summary>M̄(∅): step by step, keeps the states that some policy still reaches with probability τ.</summary>
    public Truncation(HiddenModel model, double threshold)
    {
        _original = Guard.NotNull(model);
        _kept = new bool[model.Horizon][];
        Guard.Between(threshold, 0, 1);
        for (int step = 1; step <= model.Horizon; step++)
        {
            double[] best = Visitation.Best(UpTo(step - 1), step);
            _kept[step - 1] = Array.ConvertAll(best[..Terminal], reach => reach >= threshold);
        }
    }

    private Truncation(Truncation withoutBackup, bool[][] kept) =>
        (_original, _kept, _withoutBackup) = (withoutBackup._original, kept, withoutBackup);

    /// <summary>The truncated model. It has one more state, <see cref="Terminal"/>.</summary>
    public HiddenModel Model => field ??= UpTo(_original.Horizon);

    /// <summary>The number of the terminal state.</summary>
    public int Terminal => _original.StateCount;

    /// <summary>
    /// M̄(Γ): from step 2 on, also keeps the states that a random policy of Γ reaches in M with probability τ_small.
    /// </summary>
    public Truncation WithBackup(IEnumerable<HiddenPolicy> backupCover, double threshold)
    {
        Guard.Between(threshold, 0, 1);
        Truncation plain = _withoutBackup ?? this;
        double[][][] visits = [.. Guard.NotNull(backupCover).Select(policy => Visitation.Of(_original, policy))];
        return new(
            plain,
            [
                .. plain._kept.Select(
                    (kept, index) =>
                        kept.Select(
                                (isKept, state) =>
                                    isKept
                                    || (
                                        index > 0
                                        && visits.Length > 0
                                        && visits.Average(policy => policy[index][state]) >= threshold
                                    )
                            )
                            .ToArray()
                ),
            ]
        );
    }

    /// <summary>Whether a state is in S^rch_h(Γ).</summary>
    public bool Keeps(int step, int state) =>
        _kept[Guard.Between(step, 1, _kept.Length) - 1][Guard.Between(state, 0, Terminal - 1)];

    /// <summary>
    /// M̄_h(Γ): truncated from step 1 through a step, and like M afterwards. Step 0 gives M with an unused terminal
    /// state.
    /// </summary>
    public HiddenModel UpTo(int step)
    {
        Guard.Between(step, 0, _original.Horizon);
        double[] Redirect(ReadOnlySpan<double> row, int into)
        {
            double[] result = new double[Terminal + 1];
            for (int state = 0; state < row.Length; state++)
            {
                result[into > step || _kept[into - 1][state] ? state : Terminal] += row[state];
            }

            return result;
        }

        double[] Row(int from, int state, int action) =>
            state == Terminal || _original.Horizon == 1
                ? [.. new double[Terminal], 1]
                : Redirect(_original.Transition(from, state, action), from + 1);
        double[][][] Table(int from) =>
            [
                .. Enumerable
                    .Range(0, Terminal + 1)
                    .Select(state =>
                        Enumerable.Range(0, _original.ActionCount).Select(action => Row(from, state, action)).ToArray()
                    ),
            ];
        return new(
            _original.Horizon,
            Redirect(_original.Initial, 1),
            [.. Enumerable.Range(1, Math.Max(1, _original.Horizon - 1)).Select(Table)]
        );
    }

    /// <summary>
    /// A policy's visiting probabilities in the truncated model, as <c>[step − 1][state]</c>, the terminal state
    /// included.
    /// </summary>
    public double[][] Visits(HiddenPolicy policy) =>
        Visitation.Of(Model, (step, state, action) => state == Terminal ? 1.0 / Model.ActionCount : policy(step, state, action));

    /// <summary>
    /// Whether policies are an α-truncated cover at a step: their mean visit to each state is at least α times the best
    /// in M̄(∅).
    /// </summary>
    public bool IsCover(IEnumerable<HiddenPolicy> policies, int step, double alpha) =>
        Covers(policies, step, alpha, Enumerable.Average);

    /// <summary>Whether they are an α-truncated max-cover: the same with the best of them in place of the mean.</summary>
    public bool IsMaxCover(IEnumerable<HiddenPolicy> policies, int step, double alpha) =>
        Covers(policies, step, alpha, Enumerable.Max);

    private bool Covers(IEnumerable<HiddenPolicy> policies, int step, double alpha, Func<IEnumerable<double>, double> combine)
    {
        const double Rounding = 1e-12;
        Guard.Between(alpha, 0, 1);
        Guard.Between(step, 1, _kept.Length);
        double[][] visits = [.. Guard.NotNull(policies).Select(policy => Visitation.Of(_original, policy)[step - 1])];
        double[] best = Visitation.Best((_withoutBackup ?? this).Model, step);
        return Enumerable
            .Range(0, Terminal)
            .All(state => combine(visits.Select(policy => policy[state]).DefaultIfEmpty()) >= (alpha * best[state]) - Rounding);
    }
}
