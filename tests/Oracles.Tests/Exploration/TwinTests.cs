using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>States that look different, and whose ways hardly differ.</summary>
public sealed class TwinTests
{
    [Theory]
    [InlineData(2, 8)]
    [InlineData(1, 4)]
    public void The_oracle_parts_blobs_that_no_label_does_but_not_by_the_distractors_that_all_share(int statesForLabel, int cells)
    {
        VectorEmission emission = Emission.OneHot(8).WithDistractors(6).WithNoise(0.05).WithRotation(0);
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, 600).Select(_ => random.Next(4 * statesForLabel))];
        RealVector[] contexts = Array.ConvertAll(states, state => emission.Emit(1, state, random));
        OneContextData<RealVector> Dataset(int label) =>
            new(contexts, Array.ConvertAll(states, state => state / statesForLabel == label ? 1.0 : 0));

        var decoder = (ICellDecoder<RealVector>)
            new LinearDecoderRegression(8).FitJointly([.. Enumerable.Range(0, 4).Select(Dataset)], new());

        decoder.Cells.Should().Be(cells);
        decoder.Decode(contexts).Zip(states).Distinct().Should().HaveCount(cells);
    }

    [Theory]
    [InlineData(null, new[] { 0, 4, 1, 1, 2, 2, 2, 3, 5 })]
    [InlineData(5, new[] { 0, 4, 1, 1, 2, 2, 2, 3, 3 })]
    [InlineData(3, new[] { 0, 0, 1, 1, 2, 2, 2, 3, 3 })]
    public void Two_cells_of_like_size_stay_apart_while_the_bound_has_room(int? bound, int[] clusters) =>
        Twins.KeptApart([0, 0, 1, 1, 2, 2, 2, 3, 3], [50, 30, 90, 10, 40, 40, 40, 8, 8], bound).Should().Equal(clusters);

    [Theory]
    [InlineData(80, 30, false, 0.484)]
    [InlineData(80, 20, false, 0)]
    [InlineData(4000, 30, false, 0.5 * 2000 / 4000)]
    [InlineData(80, 30, true, 0.484 * (1 - (80.0 / 2000)))]
    [InlineData(4000, 30, true, 0)]
    public void A_union_whose_ways_in_favour_its_cells_costs_the_difference(int members, int favoured, bool persists, double loss)
    {
        // Each action leads to its own cell so many times in 40. At 30 the chances differ by ½, and φ² = ((n − 1) / 4 − 1) / n.
        ClusterModel<int> model = Pooled.Model(
            Enumerable.Range(0, members).Select(each => (0, each % 2, each / 2 % 40 < favoured ? each % 2 : 1 - (each % 2)))
        );
        Pooled.Decode(model, 2, new Pooled.Cells(2, cell => cell));
        model.Replace(2, model[2].Regrouped([0, 0]));
        model.HasDistractors = persists;

        UnevenEntry.Of(model, Doubt.Of(model, new()).Reach, new()).Size.Should().BeApproximately(loss, 5e-4);
    }

    // Each of these had a gap of 0.2 or more, and no warning.
    [Theory]
    [InlineData(6)]
    [InlineData(222)]
    [InlineData(291)]
    [InlineData(782)]
    public void Twins_behind_distractors_are_reached_or_the_run_warns(int number)
    {
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(number, ModelShapes.Names, ModelShapes.Of).Explore();

        gap.Should().BeLessThanOrEqualTo(result.Warnings.Count > 0 ? 1 : 0.05);
    }

    // Two cells were joined early and every later fit was refused, which left gaps of 0.47 and 0.25.
    [Theory]
    [InlineData(3049)]
    [InlineData(103_389)]
    public void Cells_joined_on_few_ways_part_though_later_fits_are_refused(int number) =>
        RandomRun.Draw(number).Explore().Gap.Should().BeLessThan(0.1);
}
