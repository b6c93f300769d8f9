using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>When a fit replaces a step's clusters.</summary>
public sealed class ProposalTests
{
    [Theory]
    [InlineData(2, false, 2, true)]
    [InlineData(2, false, 1, false)]
    [InlineData(2, true, 2, false)]
    [InlineData(4, true, 2, true)]
    public void One_that_recognises_nothing_must_explain_as_much_and_more_than_distinct_ones_not_cut_by_a_bit(
        int before,
        bool wereDistinct,
        int after,
        bool isTaken
    )
    {
        // The action decides the low bit of the next observation. The high bit is a distractor.
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 400).Select(episode => (0, episode % 2, episode % 4)));
        Pooled.Decode(model, 2, new Pooled.Cells(before, seen => seen % before, wereDistinct));
        (Clustering<int> old, TransitionCounts counts) = (model[2], model.Counts[1]);
        var proposal = new Proposal<int>(model, 2, new Pooled.Cells(after, seen => seen % after, false), new(model, 2), new());

        proposal.Offer(proposal.Merged(bound: null, areCells: true), always: false).Should().Be(isTaken);

        (model[2] == old, model.Counts[1] == counts).Should().Be((!isTaken, !isTaken));
        model.Counts[1].NextClusters.Should().Be(isTaken ? after : before);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void One_that_recognises_all_may_drop_a_distractor_but_not_the_states(int keptBit, bool isTaken)
    {
        // The action decides the low bit of the next observation. The high bit is the first observation, and explains as much.
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 400).Select(each => (each / 2 % 2, each % 2, each % 4)));
        Pooled.Decode(model, 1, new Pooled.Cells(2, seen => seen));
        Pooled.Decode(model, 2, new Pooled.Cells(4, seen => seen));
        var proposal = new Proposal<int>(model, 2, new Pooled.Cells(2, seen => (seen >> keptBit) & 1), new(model, 2), new());

        model.Counts[1].DependenceOnActions().Should().BeApproximately(400 * Math.Log(2), 1e-9);
        proposal.Offer(proposal.Merged(bound: null, areCells: true), always: false).Should().Be(isTaken);
    }

    [Fact]
    public void A_stray_does_not_join_two_distinct_clusters()
    {
        // Two values are recognised, and the first cell holds one stranger. All have the same way in.
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 101).Select(each => (0, 0, each == 0 ? 0 : 1 + (each % 2))));
        var proposal = new Proposal<int>(model, 2, new Pooled.Cells(3, seen => seen, seen => seen > 0), new(model, 2), new());

        int[] names = proposal.Merged(bound: null, areCells: false).Names;

        names[1].Should().NotBe(names[2]);
        names.Distinct().Should().HaveCount(2);
    }
}
