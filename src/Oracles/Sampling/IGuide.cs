namespace Oracles.Sampling;

/// <summary>An episode under a guide, which sets all but its number at each step.</summary>
internal record struct Guided(int Episode)
{
    public int Action { get; set; }

    /// <summary>Whether the transition into this step is kept.</summary>
    public bool KeepsIn { get; set; }

    /// <summary>Whether the transition out of it is.</summary>
    public bool KeepsOut { get; set; }

    /// <summary>A pooled sample that can stand for the observation; null if that is needed.</summary>
    public int? Like { get; set; }

    /// <summary>Whether nothing more of it would be kept.</summary>
    public bool IsOver { get; set; }
}

/// <summary>Steers some episodes that advance together, and says which of their transitions to keep.</summary>
internal interface IGuide<T>
{
    int Episodes { get; }

    /// <summary>Sees one step of those that still run. At the horizon all are over.</summary>
    void Choose(int step, ReadOnlySpan<T> observations, Span<Guided> episodes, RandomStream random);
}
