using CsCheck;
using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests.Simulation;

public sealed class CombinationLockTests
{
    [Fact]
    public void Uniform_and_constant_actions_fail_the_lock() =>
        Gen.Long.Check(seed =>
        {
            HiddenModel model = CombinationLock.Create(25, seed).Model;

            Visitation.Best(model)[^1].Should().Equal(0.5, 0.5, 1);
            Visitation.Of(model, (_, _, _) => 0.1)[^1][0].Should().BeApproximately(0.5e-24, 1e-30);
            foreach (int constant in Enumerable.Range(0, 10))
            {
                Visitation.Of(model, (_, _, action) => action == constant ? 1 : 0)[^1][0].Should().BeLessThan(1e-6);
            }
        });

    [Theory]
    [InlineData(1, 8)]
    [InlineData(12, 16)]
    [InlineData(13, 32)]
    [InlineData(100, 128)]
    public void The_dimension_is_the_least_power_of_two_from_the_horizon_plus_four(int horizon, int dimension) =>
        CombinationLock.Create(horizon, 0).Start(new Seed(0).CreateStream()).Observation.Length.Should().Be(dimension);
}
