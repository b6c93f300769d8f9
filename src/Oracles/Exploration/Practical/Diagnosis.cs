using Oracles.Sampling;
using static System.FormattableString;

namespace Oracles.Exploration;

/// <summary>What would have stopped a run that was still in doubt.</summary>
internal enum RunLimit
{
    Episodes,
    Rounds,
    Memory,
}

/// <summary>
/// Turns a finished run's assessment into its bound and its warnings, each with the likeliest cause and the cure.
/// </summary>
internal sealed class Diagnosis<T>(Assessment<T> last, StepLearner<T>[] learners, int? bound, double epsilon)
{
    private const string NoBlockMdp = "It does not look like a Block MDP: its state may be continuous, or partly hidden.";

    /// <summary>The step at which the last episodes went otherwise than the pooled ones, if they did.</summary>
    public required int? ChangedStep { get; init; }

    /// <summary>What the environment itself warns of. The model knows nothing of it.</summary>
    public required IReadOnlyList<ExplorationWarning> OfEnvironment { get; init; }

    public required RunLimit Limit { get; init; }

    /// <summary>What <see cref="Exploration.Unparted"/> clusters may cost.</summary>
    public required Loss Unparted { get; init; }

    /// <summary>What the <see cref="Exploration.Remainder"/> may cost.</summary>
    public required Loss Remainder { get; init; }

    /// <summary>What <see cref="Exploration.Copies"/> may cost.</summary>
    public required CopyLoss Copies { get; init; }

    /// <summary>What <see cref="Echoes"/> found.</summary>
    public required Echo? Echo { get; init; }

    /// <summary>Whether the tests have had all the members that they can use.</summary>
    public required bool HasTriedEnough { get; init; }

    /// <summary>Whether the run is PPE's own, whatever its clusters have become.</summary>
    public required bool IsPpe { get; init; }

    public double GapBound => OfEnvironment.Count > 0 ? 1 : OwnBound;

    private int[] Found => last.Census.Clusters;

    private double OwnBound =>
        ChangedStep is not null || Echo is not null || Unbounded() is not null || IsDistracted ? 1 : Losses;

    private double Losses => Math.Min(1, LossesOfClusters + Remainder.Size);

    private double LossesOfClusters => last.Bound + Unparted.Size + last.Planned.Losses.Max();

    // The controlled states are read from the counts, and so are no surer than the clusters and the cover.
    private Persistence? Distraction =>
        last.Distractors.AreUnresolved || LossesOfClusters > epsilon || last.OverfullSteps.Length > 0
            ? last.Distractors.Current
            : null;

    // Any parts look alike until their actions have been tried.
    private bool HasCopies => Copies.Size > epsilon && !(Copies.IsWeak && last.Sampling.Size > epsilon);

    private bool IsDistracted => Distraction is not null || HasCopies;

    // Slices of many distractors can be too ragged for their persistence to show.
    private string OrPpe =>
        IsPpe || last.AreControlled || IsDistracted ? "" : " If the observations carry a past that no action affects, use Ppe.";

    private string IfBoundIsRight =>
        last.Sampling.Size > epsilon
            ? " If you know it to be right, they are pieces of states: try more episodes, or a stronger oracle."
        : last.MostDistinct <= bound ? " If you know it to be right, the oracle cuts states into pieces: use a stronger one."
        : "";

    public IEnumerable<ExplorationWarning> Warnings()
    {
        // Where the states have no end nothing else can be judged, and more episodes would only find more.
        ExplorationWarning?[] warnings = Unbounded() is { } unbounded
            ? [Distracted(), unbounded]
            : [Distracted() ?? Copied(), TooManyStates(), Changed(), Blind(), Confused() ?? NotParted() ?? LeftOut(), Starved()];
        return warnings.Prepend(Echoed()).OfType<ExplorationWarning>().Concat(OfEnvironment);
    }

    private ExplorationWarning? Echoed() =>
        StepList.Warn(
            WarningKind.NotBlockMdp,
            Echo is null ? [] : [Echo.Step],
            1,
            $"the observations also show {(Echo?.Of == Past.LastAction ? "the last action" : "the state before, as stacked frames do")}, and some with the same future differ only in that. Each was taken for a state, so no policy need reach the state that they share. Leave the past out of the observations. If it is state to you, the cover may be sound."
        );

    private ExplorationWarning? Distracted() =>
        StepList.Warn(
            WarningKind.PersistentDistractors,
            Distraction is { Step: int step } ? [step] : [],
            Distraction?.Information ?? 0,
            "the observations carry a past that no action affects, such as a background that moves by itself, and the run took that for states, at least at first."
                + (IsPpe ? " Drop those coordinates." : " Use Ppe (--algorithm ppe), which ignores it from the start.")
                + (bound is null ? " If it is state to you, as a dealer's card is, give a bound on states to say so." : "")
        );

    private ExplorationWarning? Copied() =>
        StepList.Warn(
            WarningKind.PersistentDistractors,
            HasCopies ? [Copies.Step] : [],
            Math.Log(Copies.Count),
            $"the states fall into {Copies.Count} copies that behave alike and that no action leads between, and a policy may serve only one. If they differ only by a background, drop those coordinates. If they are all state, as with a goal that is drawn at the start, the cover may be sound: give a bound on states to say so."
        );

    private ExplorationWarning? Unbounded()
    {
        if (
            Array.FindIndex(learners, learner => learner.IsMemorised) is >= 0 and int memorised
            && (learners[memorised].IsOverfull || last.BlindSteps.Length > 0)
        )
        {
            return StepList.Warn(
                WarningKind.NotBlockMdp,
                [memorised + 1],
                1,
                $"the oracle took nearly every observation for a state of its own. A table needs observations that repeat and compare by value, which a record that holds an array or a List does not; noisy ones need another oracle. Otherwise: {NoBlockMdp}"
            );
        }

        if (Array.FindIndex(learners, learner => learner.IsOverfull) is >= 0 and int full)
        {
            return StepList.Warn(
                WarningKind.NotBlockMdp,
                [full + 1],
                Found[full + 1],
                $"the states multiplied past the limit for one step, which is {StepLearner<T>.MostClusters}, or {StepLearner<T>.MostIndistinct} that the oracle does not recognise. {NoBlockMdp}{OrPpe}"
            );
        }

        int most = last.MultiplyingSteps.Select(step => Found[step]).DefaultIfEmpty().Max();
        return StepList.Warn(
            WarningKind.NotBlockMdp,
            last.MultiplyingSteps,
            most,
            $"the clusters kept multiplying with the samples, to {most}. {NoBlockMdp} If you know that it is one, give a bound on its states.{OrPpe}"
        );
    }

    private ExplorationWarning? TooManyStates() =>
        StepList.Warn(
            WarningKind.StateBoundTooLow,
            last.OverfullSteps,
            Found.Max(),
            $"up to {Found.Max()} clusters need policies of their own, so the bound of {bound} on states is too low. Raise it, or use auto."
                + IfBoundIsRight
                + OrPpe
        );

    private ExplorationWarning? Changed() =>
        StepList.Warn(
            WarningKind.NotRepeatable,
            ChangedStep is int step ? [step] : [],
            1,
            "the last episodes went otherwise than the earlier ones. The environment may change over time or keep state between episodes, or the oracle may have memorised its samples."
        );

    private ExplorationWarning? Blind() =>
        StepList.Warn(
            WarningKind.NoSignal,
            last.BlindSteps,
            1,
            "the observations vary, but the oracle found no states in them. Unless the environment has one state there, "
                + (last.Sampling.Size > epsilon ? "give the run more episodes, or " : "")
                + "use an oracle that can decode them."
        );

    // Where the losses pass ε only together, the largest is blamed.
    private bool IsToBlame(Loss loss) =>
        loss.Size > epsilon
        || (
            last.OverfullSteps.Length == 0
            && Losses > epsilon
            && last.BlindSteps.Length == 0
            && ChangedStep is null
            && loss.Size >= new[] { last.Sampling, last.Confused, Unparted, Remainder }.Max(each => each.Size)
        );

    private ExplorationWarning? Confused() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            IsToBlame(last.Confused) ? [last.Confused.Step] : [],
            last.Confused.Size,
            Invariant(
                $"observations that were taken for one state went on differently by how they were reached, which may cost a policy {last.Confused.Size:0.000}. The oracle confuses states: use a stronger one, or cleaner observations. If none helps, the environment is not a Block MDP."
            )
        );

    private ExplorationWarning? NotParted() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            IsToBlame(Unparted) ? [Unparted.Step] : [],
            Unparted.Size,
            Invariant(
                $"among observations that were taken for one state the oracle can tell how they were reached or left, but too poorly to part them, which may cost a policy {Unparted.Size:0.000} or more. Use a stronger oracle"
            ) + (HasTriedEnough ? ", or cleaner observations." : ", or give the run more episodes.")
        );

    private ExplorationWarning? LeftOut() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            IsToBlame(Remainder) ? [Remainder.Step] : [],
            Remainder.Size,
            Invariant(
                $"observations that were taken for one state differ in something that lasts from step to step and that actions affect, which may cost a policy {Remainder.Size:0.000}. "
            ) + (IsPpe ? "Use Pce, and observations with fewer distractors." : "Use observations with fewer distractors.")
        );

    private ExplorationWarning? Starved() =>
        StepList.Warn(
            WarningKind.TooFewEpisodes,
            IsToBlame(last.Sampling) ? [last.Sampling.Step] : [],
            last.Sampling.Size,
            Invariant(
                $"some actions were tried too seldom, so the gap may be {Math.Ceiling(OwnBound * 1000) / 1000:0.000}, above the tolerance of {epsilon}. "
            )
                + Limit switch
                {
                    RunLimit.Memory =>
                        $"The kept samples reached their limit of {Pool<T>.MostBytes >> 30} GiB: raise the tolerance, or shorten the observations.",
                    RunLimit.Rounds => "The run used all its rounds: raise PracticalSetting.Rounds, or the tolerance.",
                    _ => "Give the run more episodes.",
                }
        );
}
