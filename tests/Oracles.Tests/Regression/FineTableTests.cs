using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

/// <summary>When the linear oracle keeps a table that has many more values than there are states.</summary>
public sealed class FineTableTests
{
    [Theory]
    [InlineData("vectors")]
    [InlineData("numbers")]
    public void Short_lists_of_observations_keep_their_table(string look) =>
        Cells(Banks.Of(look, 3, 5, 0), samples: 1000).Should().Be((3 * 5) + 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Exact_bits_beside_the_state_are_left_out_however_often_they_repeat(bool isRotated)
    {
        VectorEmission bits = Emission.OneHot(3).WithDistractors(4);

        Cells(isRotated ? bits.WithRotation(0) : bits, samples: 4000).Should().Be(3);
    }

    [Fact]
    public void Lists_that_lie_together_by_state_are_pooled()
    {
        RandomStream random = new Seed(1).CreateStream();
        VectorEmission noisy = Emission.OneHot(8).WithNoise(0.05);
        RealVector[] List(int state) => [.. Enumerable.Range(0, 60).Select(_ => noisy.Emit(1, state, random))];

        Cells(Emission.Bank([List(0), List(1), List(2)]), samples: 900).Should().Be(3);
    }

    [Fact]
    public void Agreement_within_cells_is_a_standard_score_where_there_is_none_however_unlike_their_sizes()
    {
        int[] values = [.. Enumerable.Range(0, 600).Select(sample => sample < 400 ? sample % 4 : 4 + (sample % 50))];
        double Score(int seed, Func<int, double> chance)
        {
            RandomStream random = new Seed(seed).CreateStream();
            double[] labels = Array.ConvertAll(values, value => random.NextDouble() < chance(value) ? 1.0 : 0);
            using var data = VectorData.Of([
                new OneContextData<RealVector>(Array.ConvertAll(values, value => new RealVector(value)), labels),
            ]);
            int[] all = [.. Enumerable.Range(0, data.First.Count)];
            return new LabelTally(LabelView.Alone(data.Labels, data.First), new(all, all.Length)).AgreementWithin([all]);
        }

        // The mean of 400 has a deviation of 0.05 at most.
        Enumerable.Range(0, 400).Average(seed => Score(seed, _ => 0.3)).Should().BeApproximately(0, 0.15);
        Score(0, value => value < 4 ? 0.3 : 0).Should().BeGreaterThan(2);
    }

    private static int Cells(VectorEmission emission, int samples)
    {
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, samples).Select(_ => random.Next(3))];
        var data = new OneContextData<RealVector>(
            Array.ConvertAll(states, state => emission.Emit(1, state, random)),
            Array.ConvertAll(states, state => random.NextDouble() < 0.1 + (0.4 * state) ? 1.0 : 0)
        );
        return ((ICellDecoder<RealVector>)new LinearDecoderRegression(3).FitJointly([data], new())).Cells;
    }
}
