using Oracles.Numerics;

namespace Oracles.Sampling;

/// <summary>Plays guided episodes through a sampler.</summary>
internal static class WholeEpisodes
{
    /// <summary>The sampler is not charged: the caller charges it for the batch, as for one from a checkpoint.</summary>
    /// <param name="sampler">The environment.</param>
    /// <param name="guides">One for each part of the batch. Parts are played while later guides are made.</param>
    /// <param name="pool">The pool that the visits are for. An observation that it holds needs no copy.</param>
    /// <param name="used">An earlier batch's parts, which are written over: new ones would keep the collector busy.</param>
    /// <param name="context">The seed and the threads.</param>
    public static Batch<T> Play<T>(
        Sampler<T> sampler,
        IEnumerable<IGuide<T>> guides,
        Pool<T> pool,
        List<Visit<T>>[] used,
        OracleContext context
    ) =>
        Batch<T>.Join(
            Workers.Map(guides, sampler.Threads(context), (guide, part) =>
                Play(sampler, guide, pool, part < used.Length ? used[part] : [], context.Split("part", part))
            )
        );

    private static Batch<T> Play<T>(
        Sampler<T> sampler,
        IGuide<T> guide,
        Pool<T> pool,
        List<Visit<T>> visits,
        OracleContext context
    )
    {
        int count = guide.Episodes;
        RandomStream random = context.Seed.CreateStream();
        using IEpisodeBatch<T> batch = sampler.Environment.StartBatch(count, random.NextSeed().CreateStream());
        Guided[] episodes = new Guided[count];
        int[] origins = new int[count];
        int[] actions = new int[count];
        int[] places = new int[count];
        for (int place = 0; place < count; place++)
        {
            episodes[place] = new(place);
            origins[place] = Origins.Start;
        }

        long steps = 0;
        visits.Clear();
        for (int step = 1, running = count; ; step++, steps += running)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            sampler.Check(batch.Observations, running, step);
            guide.Choose(step, batch.Observations, episodes.AsSpan(0, running), random);
            Keep(step, batch, pool, episodes.AsSpan(0, running), origins, actions, visits);

            int going = 0;
            for (int place = 0; place < running; place++)
            {
                places[going] = place;
                going += episodes[place].IsOver ? 0 : 1;
            }

            if (going == 0)
            {
                return new(new(count, 0, steps), visits);
            }

            if (going < running && batch is IThinningBatch thinning)
            {
                thinning.Retain(places.AsSpan(0, running = going));
                for (int place = 0; place < going; place++)
                {
                    episodes[place] = episodes[places[place]];
                    origins[place] = origins[places[place]];
                }
            }

            for (int place = 0; place < running; place++)
            {
                actions[place] = episodes[place].Action;
            }

            batch.Step(actions.AsSpan(0, running));
        }
    }

    // Adds a step's visits, and makes them the origins of the next.
    private static void Keep<T>(
        int step,
        IEpisodeBatch<T> batch,
        Pool<T> pool,
        ReadOnlySpan<Guided> episodes,
        int[] origins,
        int[] taken,
        List<Visit<T>> visits
    )
    {
        ReadOnlySpan<T> observations = batch.Observations;
        ReadOnlySpan<double> rewards = step == 1 ? [] : batch.Rewards;
        using var copies = new Scratch<T>(episodes.Length);
        using var copiedFor = new Scratch<int>(episodes.Length);
        int copied = 0;
        for (int place = 0; place < episodes.Length; place++)
        {
            if (episodes[place] is var episode && (episode.KeepsIn || episode.KeepsOut))
            {
                T observation = default!;
                if (episode.Like is null && !pool.Holds(observations[place], out observation))
                {
                    (copies.Array[copied], copiedFor.Array[copied++]) = (observation, visits.Count);
                }

                double reward = step == 1 ? double.NaN : Sampler<T>.CheckReward(rewards[place], step - 1);
                visits.Add(
                    new(step, observation, episode.KeepsIn ? origins[place] : Origins.None, taken[place], reward, episode.Like)
                );
                origins[place] = visits.Count - 1;
            }
        }

        Observation.Copy(copies.Span[..copied], copies.Span[..copied]);
        for (int copy = 0; copy < copied; copy++)
        {
            visits[copiedFor.Array[copy]] = visits[copiedFor.Array[copy]] with { Observation = copies.Array[copy] };
        }
    }
}
