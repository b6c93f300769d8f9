using Oracles;

// Five rooms in a row, seen through a noisy sensor. Action 0 goes left and action 1 goes right.
internal sealed class Corridor : IEpisodicEnvironment<RealVector>
{
    public int Horizon => 6;

    public int ActionCount => 2;

    public IEpisode<RealVector> Start(RandomStream random) => new Walk(random);

    private sealed class Walk(RandomStream random) : IEpisode<RealVector>
    {
        private int _room;

        public RealVector Observation { get; private set; } = Sense(0, random);

        public void Step(int action)
        {
            _room = Math.Clamp(_room + (2 * action) - 1, 0, 4);
            Observation = Sense(_room, random);
        }

        private static RealVector Sense(int room, RandomStream random) =>
            new(room + (0.05f * (float)random.NextGaussian()), random.NextSingle());
    }
}
