using MathNet.Numerics.Statistics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What a round makes of distractors that persist.</summary>
internal sealed record DistractorVerdict
{
    // Two states that an action leads different ways are parted after about so many tries of it in each.
    private const int TriesToPart = 8;

    /// <summary>The first that PCE or PCR was sure of, in this round or before.</summary>
    public required Persistence? Noticed { get; init; }

    /// <summary>Whether their controlled states have since come apart.</summary>
    public required bool HaveComeApart { get; init; }

    /// <summary>
    /// Those of the run; null if it has none. Controlled states do not show what their cells carry, and clusters that have
    /// outgrown the bound may be too sparse to.
    /// </summary>
    public required Persistence? Current { get; init; }

    /// <summary>Whether the clusters are to be controlled states from now on.</summary>
    public required bool CallForControlledStates { get; init; }

    /// <summary>Whether the controlled states behind them cannot be made out.</summary>
    public required bool AreUnresolved { get; init; }

    /// <summary>Judges a round.</summary>
    /// <param name="model">Its clusters.</param>
    /// <param name="reach">Of each, as <c>[step][cluster]</c>.</param>
    /// <param name="shown">What they carry from step to step that no action affects; null if nothing.</param>
    /// <param name="noticed">The last round's <see cref="Noticed"/>.</param>
    /// <param name="bound">The bound on states.</param>
    /// <param name="context">The threads.</param>
    public static DistractorVerdict Of<T>(
        ClusterModel<T> model,
        double[][] reach,
        Persistence? shown,
        Persistence? noticed,
        int? bound,
        OracleContext context
    )
    {
        bool isSure = shown is { IsSure: true };
        noticed ??= isSure ? shown : null;
        return new()
        {
            Noticed = noticed,
            HaveComeApart = !isSure && noticed is not null && noticed.CameApartIn(reach),
            Current = model.IsControlled ? noticed : shown ?? (model.IsWithin(bound) ? null : noticed),
            CallForControlledStates = model.IsControlled
                ? Persistence.WithinClusters(model, context) is not { IsRefuted: true }
                : shown is { IsSure: true } && !MayBeStates(model, shown, bound),
            AreUnresolved =
                shown is not null
                && (shown.MayHideStates(model) || shown.IsInPieces(reach) || Blindness.Throughout(model, shown)),
        };
    }

    /// <summary>
    /// Judges a round whose signs were refuted. A true distractor may lie among them, unless a policy can bring the clusters
    /// together or a bound has room for them all.
    /// </summary>
    public static DistractorVerdict OfRefuted<T>(ClusterModel<T> model, double[][] reach, Persistence signs, int? bound)
    {
        bool mayRemain = signs.IsInPieces(reach) && (bound is null || !model.IsWithin(bound));
        return new()
        {
            Noticed = null,
            HaveComeApart = false,
            Current = mayRemain ? signs : null,
            CallForControlledStates = false,
            AreUnresolved = mayRemain,
        };
    }

    // Many plain states look like distractors until their actions are tried, and so does a key until its door is found.
    private static bool MayBeStates<T>(ClusterModel<T> model, Persistence shown, int? bound) =>
        model.IsWithin(bound)
        && (
            (model.AreMostlyDistinct && MedianTries(model) < TriesToPart)
            || (bound is not null && Blindness.Throughout(model, shown))
        );

    private static double MedianTries<T>(ClusterModel<T> model) =>
        model.Counts.SelectMany(counts => counts.Tries).Select(tries => (double)tries).Median();
}
