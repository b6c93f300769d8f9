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

    /// <summary>
    /// Those of the run; null if it has none. Controlled states do not show what their cells carry, and clusters that have
    /// outgrown the bound may be too sparse to.
    /// </summary>
    public required Persistence? Current { get; init; }

    /// <summary>Whether the clusters are to be controlled states from now on.</summary>
    public required bool CallForControlledStates { get; init; }

    /// <summary>Whether the controlled states behind them cannot be made out.</summary>
    public required bool AreUnresolved { get; init; }

    /// <summary>That of a round whose signs were refuted, by the cells' reach or by <see cref="Influence"/>.</summary>
    public static DistractorVerdict None { get; } =
        new()
        {
            Noticed = null,
            Current = null,
            CallForControlledStates = false,
            AreUnresolved = false,
        };

    /// <summary>Judges any other round.</summary>
    /// <param name="model">Its clusters.</param>
    /// <param name="shown">What they carry from step to step that no action affects; null if nothing.</param>
    /// <param name="noticed">The last round's <see cref="Noticed"/>.</param>
    /// <param name="bound">The bound on states.</param>
    /// <param name="context">The threads.</param>
    public static DistractorVerdict Of<T>(
        ClusterModel<T> model,
        Persistence? shown,
        Persistence? noticed,
        int? bound,
        OracleContext context
    )
    {
        if (AreInfluenced(model, shown, bound, context))
        {
            // With no controlled states at all, none has a policy that would gather its cells behind a real distractor.
            bool isInDoubt = shown is not null && Blindness.HasNoStates(model, shown);
            return isInDoubt ? None with { Current = shown, AreUnresolved = true } : None;
        }

        bool isBlind = shown is not null && Blindness.Throughout(model, shown);
        noticed ??= shown is { IsSure: true } ? shown : null;
        return new()
        {
            Noticed = noticed,
            Current = model.IsControlled ? noticed : shown ?? (model.IsWithin(bound) ? null : noticed),
            CallForControlledStates = model.IsControlled
                ? Persistence.WithinClusters(model, context) is not { IsRefuted: true }
                : shown is { IsSure: true } && !MayBeStates(model, isBlind, bound),
            AreUnresolved = isBlind || shown?.MayHideStates(model) is true,
        };
    }

    // Only plain cells are tested: slices differ from state to state whatever moves them, and could not stand for states.
    private static bool AreInfluenced<T>(ClusterModel<T> model, Persistence? shown, int? bound, OracleContext context)
    {
        if (shown is null && !model.HasDistractors)
        {
            return false;
        }

        ClusterModel<T> cells = shown is null ? model.OfCells() : model;
        return cells.ArePlain(bound) && Influence.Shows(cells.Counts, shown?.States ?? model.Names, context);
    }

    // Many plain states look like distractors until their actions are tried, and so does a key until its door is found.
    private static bool MayBeStates<T>(ClusterModel<T> model, bool isBlind, int? bound) =>
        model.IsWithin(bound)
        && ((model.AreMostlyDistinct && MedianTries(model) < TriesToPart) || (bound is not null && isBlind));

    private static double MedianTries<T>(ClusterModel<T> model) =>
        model.Counts.SelectMany(counts => counts.Tries).Select(tries => (double)tries).Median();
}
