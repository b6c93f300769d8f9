using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Regression;

/// <summary>The linear oracle under noise that is not one round Gaussian.</summary>
public sealed class IslandTests
{
    [Theory]
    [InlineData("flipped bits", 3, 300)]
    [InlineData("flipped bits", 60, 1500)]
    [InlineData("brightness", 3, 1500)]
    [InlineData("brightness", 12, 600)]
    [InlineData("unlike spreads", 12, 600)]
    [InlineData("unlike spreads", 60, 600)]
    public void Each_state_is_one_cell_and_is_recognised_but_a_new_one_is_not(string noise, int count, int samples)
    {
        (Noises emission, RandomStream random) = (new(noise, count + 1, 0), new Seed(0).CreateStream());
        int[] states = [.. Enumerable.Range(0, samples).Select(sample => sample % count)];
        random.Shuffle(states);
        RealVector[] Draw(int[] of) => Array.ConvertAll(of, state => emission.Emit(1, state, random));
        OneContextData<RealVector>[] datasets = Categories.Indicators(Draw(states), [.. states], 96);
        (int[] cells, bool[] known, bool[] unknown) = (new int[samples], new bool[samples], new bool[50]);

        var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(count).FitJointly(datasets, new());
        decoder.Decode(Draw(states), cells, known);
        decoder.Decode(Draw([.. Enumerable.Repeat(count, 50)]), new int[50], unknown);

        (decoder.Cells, cells.Distinct().Count(), cells.Zip(states).Distinct().Count()).Should().Be((count, count, count));

        // The widest third of the states reach past half of the way to a neighbour.
        known.Count(each => each).Should().BeGreaterThan(2 * samples / 3);
        unknown.Should().NotContain(true);
    }

    // Seven seeds in eight do. When the wider of two cells set the gap that they needed, one in sixteen did.
    [Fact]
    public void Forty_states_under_a_changing_brightness_are_mostly_forty_islands()
    {
        static bool AreFound(int seed)
        {
            (Noises emission, RandomStream random) = (new("brightness", 40, seed), new Seed(seed).CreateStream());
            int[] states = [.. Enumerable.Range(0, 4000).Select(_ => random.Next(40))];
            float[] values = [.. states.SelectMany(state => emission.Emit(1, state, random).Span.ToArray())];
            return Islands.Of(new(states.Length, emission.Dimension, values))?.Blobs.Cells is { Count: 40 } cells
                && cells.Resembles(new(states, 40));
        }

        Enumerable.Range(0, 16).Count(AreFound).Should().BeGreaterThan(8);
    }

    // An early fit of the first step joins 25 of the 40 starts; or takes nearly all for one, whose visits are soon spared.
    [Theory]
    [InlineData(2002)]
    [InlineData(8)]
    public void Many_states_that_were_joined_do_not_stay_one(int seed)
    {
        var mdp = new BlockMdp<RealVector>(SmallDifferences.ManyLocks(40, seed), new Noises("flipped bits", 41, seed));
        var request = new ExplorationRequest { States = 41, Episodes = 20_000 };

        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression(41)).Explore(
            mdp,
            request,
            new() { Seed = seed }
        );

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(40)]
    public void A_cloud_has_no_islands(int dimension)
    {
        var cloud = new FloatMatrix(600, dimension);
        new Seed(0).CreateStream().AddGaussian(cloud.Values, 1);

        Islands.Of(cloud).Should().BeNull();
    }

    [Fact]
    public void Islands_that_are_only_backgrounds_do_not_hide_the_states_on_them()
    {
        // Three backgrounds of flipped bits, and the state in one faint coordinate.
        var backgrounds = new Noises("flipped bits", 3, 0);
        var problem = Problems.OneContext(
            Emission.From(
                (step, state, random) => new RealVector([.. backgrounds.Emit(step, random.Next(3), random).Span, 0.7f * state])
            ),
            2,
            0
        );

        IPredictor<RealVector> fitted = new LinearDecoderRegression(6).Fit(problem.Sample(4000, 0), new());

        // The means are 0.1 and 0.9, so the backgrounds alone leave 0.16.
        problem.ExcessError(fitted, 0).Should().BeLessThan(0.02);
    }
}
