using MathNet.Numerics.Distributions;
using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Tests.Exploration;

/// <summary>What is left of an oracle's skill within clusters that passed their tests.</summary>
public sealed class SkillTests
{
    private const long ByReset = 1L << 32;

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void Skill_is_the_covariance_in_standard_errors_and_resets_do_not_dilute_it(int resets)
    {
        // Way 7 is taken by 60 of the 100 members with the high prediction, and by 40 of the others. So 120 products are
        // 0.05 and 80 are −0.05, and each member's chance is 0.1 from the mean.
        IEnumerable<long> waysIn = Enumerable.Range(0, 200).Select(member => member / 2 < 60 == (member % 2 == 0) ? 7L : 3);
        Way[] ways = [.. waysIn.Concat(Enumerable.Repeat(ByReset, resets)).Select(way => new Way(way, Origins.None, 0))];
        var predictions = new FloatMatrix(ways.Length, 1, [.. ways.Select((_, member) => member % 2 == 0 ? 0.6f : 0.4f)]);

        Skill skill = Skill.Of([Asking(Origins.None, 7)], ways, predictions).Should().ContainSingle().Subject;

        skill.Deviations.Should().BeApproximately(40 / Math.Sqrt(200), 1e-5);
        skill.Distance.Should().BeApproximately(0.1, 1e-5);
    }

    [Fact]
    public void A_way_out_is_asked_only_of_the_members_that_took_its_action()
    {
        // After action 1 the prediction is always right, and after action 0 always wrong.
        Way WayOf(int member) => new(Origins.None, Action: member / 16, Out: (member + (member / 16)) % 2);
        Way[] ways = [.. Enumerable.Range(0, 32).Select(WayOf)];
        var predictions = new FloatMatrix(32, 1, [.. ways.Select((_, member) => 1f - (member % 2))]);

        Skill.Of([Asking(action: 1, way: 1)], ways, predictions).Should().Equal(new Skill(Math.Sqrt(16), 0.5));
    }

    [Fact]
    public void Without_skill_the_likelihood_ratio_has_a_mean_of_one()
    {
        IEnumerable<double> grid = Enumerable.Range(-1500, 3001).Select(point => point / 100.0);

        grid.Sum(at => Normal.PDF(0, 1, at) * Math.Exp(new Skill(at, 0).Evidence) / 100).Should().BeApproximately(1, 1e-6);
    }

    // Two deviations give a ratio of 4.3, and five of 20,000. The loss is reach × twice the distance.
    [Theory]
    [InlineData(2, 1, 0, 0)]
    [InlineData(2, 4, 0, 0.1)]
    [InlineData(2, 4, 100, 0)]
    [InlineData(5, 1, 100, 0.1)]
    public void Slight_skill_in_several_clusters_or_much_in_one_is_a_loss(double deviations, int skilled, int others, double loss)
    {
        IEnumerable<ClusterSkill> Each(Skill skill, int count) => Enumerable.Repeat(new ClusterSkill(1, 0, skill), count);
        ClusterSkill[] skills = [.. Each(new(deviations, 0.1), skilled), .. Each(new(0, 0.4), others)];

        Unparted.Of(skills, [[1], [0.5]], new()).Size.Should().BeApproximately(loss, 1e-9);
    }

    // These had gaps of 0.14 and 0.2, and no warning.
    [Theory]
    [InlineData(428, "tree", 2149)]
    [InlineData(650, "ridge", 6000)]
    public void States_that_a_plain_learner_leaves_mixed_are_reached_or_the_run_warns(int number, string learner, int budget)
    {
        RandomRun run = RandomRun.Draw(number, ModelShapes.Names, ModelShapes.Of) with { Learner = learner, Budget = budget };

        (ExplorationResult<RealVector> result, double gap) = run.Explore();

        gap.Should().BeLessThanOrEqualTo(result.Warnings.Count > 0 ? 1 : 0.05);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void More_episodes_are_advised_only_while_the_tests_lack_members(bool hasTriedEnough)
    {
        Findings<int> findings = Pooled.Findings(unparted: new(0.3, Step: 2));
        var diagnosis = new Diagnosis<int>(findings, null, 0.05)
        {
            Limit = RunLimit.Episodes,
            IsPpe = false,
            HasTriedEnough = hasTriedEnough,
        };

        ExplorationWarning warning = diagnosis.Warnings().Should().ContainSingle().Subject;
        warning.Should().BeEquivalentTo(new { Kind = WarningKind.ConfusedStates, Step = 2, Figure = 0.3 });
        warning.Message.Contains("more episodes").Should().Be(!hasTriedEnough);
        findings.GapBound.Should().BeApproximately(0.3, 0.01);
    }

    private static Question<int> Asking(int action, long way) => new(action, [way], new(new[] { 0 }, new[] { 0.0 }));
}
