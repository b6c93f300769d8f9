namespace Oracles.Exploration;

/// <summary>What line 8 adds to a run's last assessment, and the bound that they come to together.</summary>
internal sealed class Findings<T>(Assessment<T> last, StepLearner<T>[] learners, double epsilon)
{
    public Assessment<T> Last => last;

    /// <summary>The step at which the last episodes went otherwise than the pooled ones, if they did.</summary>
    public required int? ChangedStep { get; init; }

    /// <summary>The order in which the pooled ones' outcomes came, if they had one.</summary>
    public required Drift? Drift { get; init; }

    /// <summary>The steps that fail <see cref="Rereading"/>.</summary>
    public required int[] RereadSteps { get; init; }

    /// <summary>What the environment itself warns of. The model knows nothing of it.</summary>
    public required IReadOnlyList<ExplorationWarning> OfEnvironment { get; init; }

    /// <summary>What <see cref="Exploration.Unparted"/> clusters may cost, or cells that are not homogeneous.</summary>
    public required Loss Unparted { get; init; }

    /// <summary>What the <see cref="Exploration.Remainder"/> may cost.</summary>
    public required Loss Remainder { get; init; }

    /// <summary>What <see cref="Exploration.Misreading"/> may cost.</summary>
    public required Loss Misreading { get; init; }

    /// <summary>What <see cref="Exploration.Copies"/> may cost.</summary>
    public required CopyLoss Copies { get; init; }

    /// <summary>What <see cref="Echoes"/> found.</summary>
    public required Echo? Echo { get; init; }

    public double GapBound => OfEnvironment.Count > 0 ? 1 : OwnBound;

    /// <summary>The bound if the environment is as it should be. The losses hold some of the misreading already.</summary>
    public double OwnBound =>
        HasChanged || Echo is not null || last.IsInert || IsUnbounded || IsDistracted
            ? 1
            : Math.Max(Losses, Misreading.Size);

    /// <summary>The first step whose samples the oracle memorised, if that left the run too many states or none.</summary>
    public int? MemorisedStep =>
        FirstStep(learner => learner.IsMemorised) is int step && (learners[step - 1].IsOverfull || last.BlindSteps.Length > 0)
            ? step
            : null;

    /// <summary>The first step with more clusters than any run may have.</summary>
    public int? StepPastLimit => FirstStep(learner => learner.IsOverfull);

    /// <summary>Distractors that leave it in doubt. The controlled states are no surer than the clusters and cover.</summary>
    public Persistence? Distraction =>
        last.Distractors.AreUnresolved || LossesOfClusters > epsilon || last.OverfullSteps.Length > 0
            ? last.Distractors.Current
            : null;

    /// <summary>Whether copies may cost ε. Any parts look alike until their actions have been tried.</summary>
    public bool HasCopies => Copies.Size > epsilon && !(Copies.IsWeak && last.Sampling.Size > epsilon);

    public bool IsDistracted => Distraction is not null || HasCopies;

    private bool HasChanged => ChangedStep is not null || Drift is not null || RereadSteps.Length > 0;

    private bool IsUnbounded => MemorisedStep is not null || StepPastLimit is not null || last.MultiplyingSteps.Length > 0;

    private double Losses => Math.Min(1, LossesOfClusters + Remainder.Size);

    private double LossesOfClusters => last.Bound + Unparted.Size + last.Planned.Losses.Max();

    /// <summary>Whether a loss passes ε, or is the largest of those that do so only together.</summary>
    public bool IsToBlame(Loss loss) =>
        loss.Size > epsilon
        || (
            last.OverfullSteps.Length == 0
            && Losses > epsilon
            && last.BlindSteps.Length == 0
            && ChangedStep is null
            && loss.Size >= new[] { last.Sampling, last.Confused, Unparted, Remainder }.Max(each => each.Size)
        );

    private int? FirstStep(Predicate<StepLearner<T>> holds) =>
        Array.FindIndex(learners, holds) is >= 0 and int index ? index + 1 : null;
}
