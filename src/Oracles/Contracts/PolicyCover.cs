namespace Oracles;

/// <summary>Ψ₁, …, Ψ_H: for each step, policies meant to reach each of its hidden states as often as any policy can.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public sealed class PolicyCover<T>
{
    private readonly IReadOnlyList<IPolicy<T>>[] _steps;

    /// <summary>Makes a cover from the policies for step 1, step 2 and so on. A step may have none.</summary>
    public PolicyCover(IEnumerable<IEnumerable<IPolicy<T>>> steps)
    {
        _steps = [.. Guard.NotNull(steps).Select(policies => policies.ToList().AsReadOnly())];
        Policies = _steps.SelectMany(policies => policies).Distinct().ToList().AsReadOnly();
        if (Policies.Count == 0 || Policies.Any(policy => policy is null || policy.ActionCount != Policies[0].ActionCount))
        {
            throw new ArgumentException(
                "A cover needs at least one policy, and its policies must have the same number of actions.",
                nameof(steps)
            );
        }
    }

    /// <summary>H, the number of steps.</summary>
    public int Horizon => _steps.Length;

    /// <summary>|A|, the number of actions.</summary>
    public int ActionCount => Policies[0].ActionCount;

    /// <summary>Ψ, the policies of all steps, each once.</summary>
    public IReadOnlyList<IPolicy<T>> Policies { get; }

    /// <summary>Ψ_h, the policies for a step from 1 to <see cref="Horizon"/>.</summary>
    public IReadOnlyList<IPolicy<T>> this[int step] => _steps[Guard.Between(step, 1, Horizon) - 1];
}
