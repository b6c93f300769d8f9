using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

public sealed class LargeCellTests
{
    [Fact]
    public void Two_states_that_hold_two_thirds_of_the_samples_are_parted_behind_distractors_though_their_labels_are_alike()
    {
        // Only state 2 has labels of its own.
        VectorEmission emission = Emission.OneHot(7).WithDistractors(6).WithNoise(0.1).WithRotation(0);
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, 2000).Select(_ => random.Next(3) == 0 ? 2 : random.Next(2))];
        RealVector[] contexts = Array.ConvertAll(states, state => emission.Emit(1, state, random));
        double[] labels = Array.ConvertAll(states, state => state == 2 ? 1.0 : 0);

        OneContextData<RealVector>[] data = [new(contexts, labels)];
        var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(3).FitJointly(data, new());

        int[] cells = decoder.Decode(contexts);
        (cells.Distinct().Count(), cells.Zip(states).Distinct().Count()).Should().Be((3, 3));
    }
}
