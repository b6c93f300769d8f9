namespace Oracles.Exploration;

/// <summary>What one test showed of a cluster.</summary>
internal readonly record struct ClusterSkill(int Step, int Cluster, Skill Skill);

/// <summary>
/// Clusters that passed their last tests, though the oracle had some <see cref="Skill"/> in them. A weak oracle leaves every
/// cluster a mixture, and no one test shows it. Together they do.
/// </summary>
internal static class Unparted
{
    /// <summary>What the worst of them may cost a policy; nothing if chance explains them all.</summary>
    /// <param name="skills">From the last tests of all steps.</param>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    /// <param name="context">δ.</param>
    public static Loss Of(IEnumerable<ClusterSkill> skills, double[][] reach, OracleContext context)
    {
        ClusterSkill[] tests = [.. skills];
        double[] evidence = Array.ConvertAll(tests, test => test.Skill.Evidence);
        double inAll = evidence.Sum(each => Evidence.Hedged(each));
        double inOne = evidence.DefaultIfEmpty().Max() - Math.Log(1 + tests.Length);
        if (Math.Max(inAll, inOne) <= Math.Log(1 / context.Delta))
        {
            return Loss.None;
        }

        // Two states that are each so far from their mean differ by twice that.
        return tests
            .Where(test => test.Skill.Evidence > 0)
            .Select(test => new Loss(reach[test.Step][test.Cluster] * Math.Min(1, 2 * test.Skill.Distance), test.Step))
            .MaxBy(loss => loss.Size);
    }
}
