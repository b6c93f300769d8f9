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

    /// <summary>Those of the run; null if it has none. Controlled states do not show what their cells carry.</summary>
    public required Persistence? Current { get; init; }

    /// <summary>Whether to join the clusters. Many plain states look like distractors until their actions are tried.</summary>
    public required bool CallForControlledStates { get; init; }

    /// <summary>Whether the controlled states behind them cannot be made out.</summary>
    public required bool AreUnresolved { get; init; }

    /// <summary>Judges a round.</summary>
    /// <param name="model">Its clusters.</param>
    /// <param name="reach">Of each, as <c>[step][cluster]</c>.</param>
    /// <param name="shown">What they carry from step to step that no action affects; null if nothing.</param>
    /// <param name="noticed">The last round's <see cref="Noticed"/>.</param>
    /// <param name="bound">The bound on states.</param>
    public static DistractorVerdict Of<T>(
        ClusterModel<T> model,
        double[][] reach,
        Persistence? shown,
        Persistence? noticed,
        int? bound
    )
    {
        bool isSure = shown is { IsSure: true };
        noticed ??= isSure ? shown : null;
        return new()
        {
            Noticed = noticed,
            HaveComeApart = !isSure && noticed is not null && noticed.CameApartIn(reach),
            Current = model.IsControlled ? noticed : shown,
            CallForControlledStates = isSure && (!ArePlain(model, bound) || MedianTries(model) >= TriesToPart),
            AreUnresolved =
                shown is not null
                && (shown.MayHideStates(model) || shown.IsInPieces(reach) || Blindness.Throughout(model, shown)),
        };
    }

    private static bool ArePlain<T>(ClusterModel<T> model, int? bound) =>
        model.AreMostlyDistinct && !Enumerable.Range(0, model.Horizon + 1).Any(step => model[step].Occupied > bound);

    private static double MedianTries<T>(ClusterModel<T> model) =>
        model.Counts.SelectMany(counts => counts.Tries).Select(tries => (double)tries).Median();
}
