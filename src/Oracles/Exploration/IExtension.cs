namespace Oracles.Exploration;

/// <summary>The step that the outer loop repeats, with the state of one run.</summary>
internal interface IExtension<T>
{
    /// <summary>The fewest episodes and resets with which a run can start.</summary>
    long LeastBudget { get; }

    /// <summary>Ψ_{h+1} from Ψ₁, …, Ψ_h and Γ; or null, to have Ψ_h found again first.</summary>
    IReadOnlyList<IPolicy<T>>? Extend(PolicyCover<T> covers, IReadOnlyList<IPolicy<T>> backupCover, OracleContext context);

    /// <summary>Ends a round, and says whether to start another.</summary>
    bool WantsAnotherRound(int finishedRounds, OracleContext context);

    /// <summary>The run's result, from what each round kept.</summary>
    ExplorationResult<T> Finish(IReadOnlyList<PolicyCover<T>> rounds, IReadOnlyList<string> warnings);
}
