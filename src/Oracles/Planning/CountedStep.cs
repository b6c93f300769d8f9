namespace Oracles.Planning;

/// <summary>Some clusters for one step, with the transitions between them and the clusters on either side.</summary>
/// <param name="Clustering">The clusters.</param>
/// <param name="Into">The transitions from the step before.</param>
/// <param name="OutOf">Those to the next step; null at the last.</param>
internal sealed record CountedStep<T>(Clustering<T> Clustering, TransitionCounts Into, TransitionCounts? OutOf)
{
    /// <summary>How much the clusters have to do with those on either side, as a log-likelihood beyond chance.</summary>
    public double Dependence() => Into.Dependence() + (OutOf?.Dependence() ?? 0);

    /// <summary>The part of that which the actions have, and so no distractor.</summary>
    public double DependenceOnActions() => Into.DependenceOnActions() + (OutOf?.DependenceOnActions() ?? 0);
}
