using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What a default run holds for one step. The forward pass sets each part before anything reads it.</summary>
internal sealed class StepState<T>
{
    /// <summary>The policies into this step.</summary>
    public Frontier<T> Frontier { get; set; } = null!;

    /// <summary>The transitions out of this step.</summary>
    public TransitionPool<T> Pool { get; } = new();

    public StepModel<T> Model { get; set; } = null!;

    public Doubt Doubt { get; set; } = null!;

    /// <summary>The policies that earlier rounds found for this step.</summary>
    public List<IPolicy<T>> EarlierPolicies { get; } = [];

    /// <summary>Whether this round has made its first draw here.</summary>
    public bool IsOpened { get; set; }

    /// <summary>How the policies into this step did when last played.</summary>
    public Verdict Verdict { get; set; }

    public bool FellShort => Verdict.HasFlag(Verdict.FellShort);

    /// <summary>Whether the transition into this step is to be drawn further, after a failed check.</summary>
    public bool AsksForMore { get; set; }

    public void StartRound()
    {
        EarlierPolicies.AddRange(Frontier.Policies);
        IsOpened = false;
    }
}
