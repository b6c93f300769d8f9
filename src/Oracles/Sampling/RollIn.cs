namespace Oracles.Sampling;

internal static class RollIn
{
    /// <summary>Checks that a user's Ψ₁, …, Ψ_k and Γ are for this environment.</summary>
    public static void Check<T>(Sampler<T> sampler, PolicyCover<T> covers, IReadOnlyList<IPolicy<T>> backupCover, int mostSteps)
    {
        if (Guard.NotNull(covers).Horizon > mostSteps)
        {
            throw new ArgumentException(
                $"The cover has {covers.Horizon} steps, but at horizon {sampler.Horizon} this call takes at most {mostSteps}.",
                nameof(covers)
            );
        }

        if (covers.Policies.Concat(Guard.NotNull(backupCover)).Any(policy => policy?.ActionCount != sampler.ActionCount))
        {
            throw new ArgumentException($"Every policy of the covers must have the environment's {sampler.ActionCount} actions.");
        }
    }

    /// <summary>Independent draws from ½(Unif(Ψ) + Unif(Γ)). Departure: from Ψ alone while Γ is empty, and the reverse.</summary>
    public static IPolicy<T>[] Mixture<T>(
        IReadOnlyList<IPolicy<T>> cover,
        IReadOnlyList<IPolicy<T>> backupCover,
        int count,
        Seed seed
    )
    {
        if (cover.Count + backupCover.Count == 0)
        {
            throw new ArgumentException(
                "There is no policy to roll in with: a step's cover and the backup cover are both empty."
            );
        }

        RandomStream random = seed.Split("roll-in").CreateStream();
        var rollIns = new IPolicy<T>[count];
        for (int episode = 0; episode < count; episode++)
        {
            IReadOnlyList<IPolicy<T>> source =
                cover.Count == 0 || (backupCover.Count > 0 && random.Next(2) == 0) ? backupCover : cover;
            rollIns[episode] = source[random.Next(source.Count)];
        }

        return rollIns;
    }
}
