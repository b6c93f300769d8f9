using Oracles;
using Oracles.Exploration;
using Oracles.Simulation;

internal static class Trials
{
    public const int Horizon = 6;
    public const int Budget = 20_000;
    public const int Seeds = 3;

    private const int Episodes = 2000;

    // A stack's layers spread over about 0.8√t of them each way, and the polynomial must enclose two deviations of that.
    public static int Degree(int dimension) => (4 * (int)Math.Round(1.6 * Math.Sqrt(dimension))) + 2;

    // The same size, actions and start as the hard lock, but each state is one blob wherever it is entered from.
    public static GeneralizedBlockMdp<double[]> BlockLock(HardLock hard, int dimension)
    {
        double[] Emit(int state, RandomStream random) =>
            [
                .. InterleavedStacks
                    .SampleNull(dimension, random)
                    .Select((value, index) => index > 0 ? value : (Math.Tanh(value) / 2) + (2 * state) - 1),
            ];
        return new(
            Horizon,
            2,
            2,
            random => Emit(random.Next(2), random),
            (_, point) => point[0] > 0 ? 1 : 0,
            (step, state, action, random) => Emit(state == 1 && action == hard.RightActions[step - 1] ? 1 : 0, random)
        );
    }

    public static double OnFloats(GeneralizedBlockMdp<double[]> mdp, IOneContextRegression<RealVector> oracle, Seed seed) =>
        Explore(mdp, point => new RealVector(Array.ConvertAll(point, value => (float)value)), oracle, seed);

    // The best of the cover's policies for the last step.
    public static double Explore<T>(
        GeneralizedBlockMdp<double[]> mdp,
        Func<double[], T> view,
        IOneContextRegression<T> oracle,
        Seed seed
    )
    {
        var explorer = new Pcr<T>(oracle, new PracticalSetting { Rounds = 1, TestObservationsPerState = 4 });
        PolicyCover<T> cover = explorer
            .Explore(mdp.Select(view), new() { States = 2, Episodes = Budget }, new() { Seed = seed })
            .Cover;
        return cover[Horizon].Max(policy => Reach(mdp, (step, point, random) => policy.Act(step, view(point), random), seed));
    }

    public static double Reach(GeneralizedBlockMdp<double[]> mdp, IPolicy<double[]> policy, Seed seed) =>
        Reach(mdp, policy.Act, seed);

    private static double Reach(GeneralizedBlockMdp<double[]> mdp, Func<int, double[], RandomStream, int> act, Seed seed)
    {
        RandomStream random = seed.Split("evaluation").CreateStream();
        return Enumerable
            .Range(0, Episodes)
            .Average(_ =>
            {
                IEpisode<double[]> episode = mdp.Start(random);
                for (int step = 1; step < Horizon; step++)
                {
                    episode.Step(act(step, episode.Observation, random));
                }

                return mdp.Decode(Horizon, episode.Observation);
            });
    }
}
