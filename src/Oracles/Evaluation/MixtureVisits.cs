using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// Visiting probabilities beyond Block MDPs. With each component replaced by samples of it the MDP is finite, so both the best
/// policy's visits and a given one's follow by recursion, from the same samples.
/// </summary>
internal sealed class MixtureVisits<T>(ObservableMdp<T> mdp, Mixture<T> mixture, int samples, OracleContext context)
{
    /// <summary>The best visits as <c>[step − 1][target]</c>, and each member's at its own step.</summary>
    public (double[][] Best, double[][] Members) Run((IPolicy<T> Policy, int Step)[] members)
    {
        var layers = new List<Layer>();

        // Until a member's step this is over components, of which the start has one. From then on it is over targets.
        double[][] visits = [.. members.Select(double[] (_) => [1])];
        for (int step = 1; step <= mdp.Horizon; step++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            T[][] observations = Draw(step);
            layers.Add(Describe(step, observations));
            for (int index = 0; index < members.Length; index++)
            {
                if (members[index].Step >= step)
                {
                    visits[index] =
                        members[index].Step == step
                            ? layers[^1].Reach(visits[index], mixture.Targets)
                            : Advance(step, layers[^1], observations, members[index].Policy, visits[index]);
                }
            }
        }

        double[] BestAt(int step) => [.. Enumerable.Range(0, mixture.Targets).Select(target => Best(layers, step, target))];
        return ([.. Enumerable.Range(1, mdp.Horizon).Select(BestAt)], visits);
    }

    private static double Best(List<Layer> layers, int targetStep, int target)
    {
        double[] values = layers[targetStep - 1].Shares(target);
        for (int step = targetStep - 1; step >= 1; step--)
        {
            double[] next = values;
            values = layers[step - 1].Means(kind => kind.Weights.Max(weights => Greedy.Expectation(weights, next)));
        }

        return values[0];
    }

    private T[][] Draw(int step)
    {
        T[] From(int component)
        {
            RandomStream random = context.Seed.Split("step", step).Split("component", component).CreateStream();
            T Next() => step == 1 ? mdp.Initial(random) : mixture.Draw(step - 1, component, random);
            return [.. Enumerable.Range(0, samples).Select(_ => Observation.Copy(Next()))];
        }

        return [.. Enumerable.Range(0, step == 1 ? 1 : mixture.Count).Select(From)];
    }

    private Layer Describe(int step, T[][] observations)
    {
        Kind NewKind(int target, T observation) =>
            new(
                target,
                step == mdp.Horizon
                    ? []
                    : [.. Enumerable.Range(0, mdp.ActionCount).Select(action => mixture.Weights(step, observation, action))]
            );

        var ofState = new Kind?[mixture.Targets];
        Kind KindOf(int component, T observation) =>
            mixture.States?.Decode(step, observation) is int state
                ? ofState[state] ??= NewKind(state, observation)
                : NewKind(component, observation);

        return new([.. observations.Select((drawn, component) => Array.ConvertAll(drawn, each => KindOf(component, each)))]);
    }

    private double[] Advance(int step, Layer layer, T[][] observations, IPolicy<T> policy, double[] visits)
    {
        double[] next = new double[mixture.Count];
        double[] probabilities = new double[samples * mdp.ActionCount];
        foreach (int component in Enumerable.Range(0, visits.Length).Where(component => visits[component] > 0))
        {
            policy.GetCheckedProbabilities(step, observations[component], probabilities);
            for (int pair = 0; pair < probabilities.Length; pair++)
            {
                double mass = visits[component] * probabilities[pair] / samples;
                double[] weights = mass > 0 ? layer.Kinds[component][pair / mdp.ActionCount].Weights[pair % mdp.ActionCount] : [];
                for (int into = 0; into < weights.Length; into++)
                {
                    next[into] += mass * weights[into];
                }
            }
        }

        return next;
    }

    /// <summary>Observations that count for one target, and under each action go on alike.</summary>
    private sealed record Kind(int Target, double[][] Weights);

    /// <summary>One step: the kind of each sample of each component.</summary>
    private sealed class Layer(Kind[][] kinds)
    {
        private readonly (Kind Kind, double Share)[][] _shares = Array.ConvertAll(kinds, drawn =>
            drawn.CountBy(kind => kind).Select(kind => (kind.Key, kind.Value / (double)drawn.Length)).ToArray()
        );

        public Kind[][] Kinds => kinds;

        /// <summary>The mean of a function in each component.</summary>
        public double[] Means(Func<Kind, double> value) =>
            Array.ConvertAll(_shares, shares => shares.Sum(each => each.Share * value(each.Kind)));

        /// <summary>The chance of a target in each component.</summary>
        public double[] Shares(int target) => Means(kind => kind.Target == target ? 1 : 0);

        /// <summary>The chance of each target, from that of each component.</summary>
        public double[] Reach(double[] visits, int targets) =>
            [.. Enumerable.Range(0, targets).Select(target => Greedy.Expectation(visits, Shares(target)))];
    }
}
