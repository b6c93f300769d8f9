using CsCheck;
using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests.Evaluation;

public sealed class TruncationTests
{
    private const double Rounding = 1e-12;
    private const int Horizon = 5,
        States = 5;

    [Fact]
    public void The_papers_facts_hold_on_random_models() =>
        Gen.Select(Gen.Long, Gen.Double[0.05, 0.4])
            .Check(
                given =>
                {
                    (long seed, double threshold) = given;
                    HiddenModel model = HiddenModel.Random(Horizon, States, 2, seed);
                    HiddenPolicy policy = RandomPolicy(seed ^ 1);
                    Truncation plain = new(model, threshold),
                        backed = plain.WithBackup([RandomPolicy(seed ^ 2), RandomPolicy(seed ^ 3)], threshold / 10);
                    (double[][] best, double[][] original) = (Visitation.Best(plain.Model), Visitation.Of(model, policy));
                    double[] UpTo(int last, int step) =>
                        Visitation.Of(backed.UpTo(last), (at, state, action) => policy(at, state % States, action))[step - 1];

                    double cut = 0;
                    foreach (int step in Enumerable.Range(1, Horizon))
                    {
                        (double[] withoutBackup, double[] withBackup) = (
                            plain.Visits(policy)[step - 1],
                            backed.Visits(policy)[step - 1]
                        );
                        foreach (int state in Enumerable.Range(0, States))
                        {
                            (
                                plain.Keeps(step, state)
                                    ? best[step - 1][state] >= threshold - Rounding
                                    : best[step - 1][state] == 0
                            )
                                .Should()
                                .BeTrue("a state is reachable or gone");
                            UpTo(step, step)[state]
                                .Should()
                                .BeLessThanOrEqualTo(UpTo(step - 1, step)[state] + Rounding)
                                .And.BeApproximately(withBackup[state], Rounding);
                            withBackup[state]
                                .Should()
                                .BeInRange(withoutBackup[state] - Rounding, original[step - 1][state] + Rounding);
                            cut += backed.Keeps(step, state) ? 0 : original[step - 1][state];
                        }

                        withBackup[backed.Terminal].Should().BeLessThanOrEqualTo(cut + Rounding);
                        withoutBackup[plain.Terminal].Should().BeLessThanOrEqualTo(step * States * threshold);
                    }
                },
                cases: 30
            );

    [Fact]
    public void A_backup_cover_restores_a_rare_state_and_the_cover_checks_ignore_it()
    {
        var model = new HiddenModel(
            2,
            [1, 0, 0],
            [
                [
                    [0.95, 0, 0.05],
                    [0, 1, 0],
                ],
                [
                    [0, 1, 0],
                    [0, 1, 0],
                ],
                [
                    [0, 0, 1],
                    [0, 0, 1],
                ],
            ]
        );
        static HiddenPolicy Always(int chosen) => (_, _, action) => action == chosen ? 1 : 0;
        var truncation = new Truncation(model, 0.1);

        truncation.Visits(Always(0))[1].Should().Equal(0.95, 0, 0, 0.05);
        truncation.WithBackup([Always(0), Always(1)], 0.02).Visits(Always(0))[1].Should().Equal(0.95, 0, 0.05, 0);
        truncation.WithBackup([Always(0), Always(1)], 0.03).Keeps(2, 2).Should().BeFalse();
        truncation.IsMaxCover([Always(0), Always(1)], 2, alpha: 1).Should().BeTrue();
        truncation.IsMaxCover([Always(0)], 2, alpha: 0.1).Should().BeFalse();
        truncation.IsCover([Always(0), Always(1)], 2, alpha: 0.5).Should().BeTrue();
        truncation.IsCover([Always(0), Always(1)], 2, alpha: 0.51).Should().BeFalse();
    }

    private static HiddenPolicy RandomPolicy(Seed seed) =>
        (step, state, action) => Math.Abs(action - seed.Split("step", step).Split("state", state).CreateStream().NextDouble());
}
