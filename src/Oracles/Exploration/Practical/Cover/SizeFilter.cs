namespace Oracles.Exploration;

/// <summary>Keeps a step's cover within the bound on states, by dropping the policies that its targets miss least.</summary>
internal static class SizeFilter
{
    private const int None = -1;

    /// <summary>The policies that are kept, and the most that a target loses against its own.</summary>
    /// <param name="chances">Of reaching each target, as <c>[target][policy]</c>. Policy i was planned for target i.</param>
    /// <param name="bound">How many to keep.</param>
    public static (int[] Kept, double Loss) Of(double[][] chances, int bound)
    {
        List<int> kept = [.. Enumerable.Range(0, chances.Length)];
        double Chance(int target, int policy) => policy == None ? 0 : chances[target][policy];
        (int First, int Second) BestTwo(int target)
        {
            int Best(int except) =>
                kept.Where(policy => policy != except).Prepend(None).MaxBy(policy => Chance(target, policy));
            int first = Best(None);
            return (first, Best(first));
        }

        (int First, int Second)[] best = [.. kept.Select(BestTwo)];
        while (kept.Count > bound)
        {
            // A policy answers for every target that it reaches best, since a sliver's may have taken over a whole state's.
            double[] worth = new double[chances.Length];
            foreach ((int target, (int first, int second)) in best.Index().Where(each => each.Item.First != None))
            {
                worth[first] += Chance(target, first) - Chance(target, second);
            }

            int least = kept.MinBy(policy => worth[policy]);
            kept.Remove(least);
            best = [.. best.Select((two, target) => two.First == least || two.Second == least ? BestTwo(target) : two)];
        }

        return ([.. kept], Math.Max(0, best.Select((two, target) => Chance(target, target) - Chance(target, two.First)).Max()));
    }
}
