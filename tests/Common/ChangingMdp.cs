using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Plays each of some models for so many episodes, and the last from then on. It serves one run.</summary>
internal sealed class ChangingMdp(BlockMdp<RealVector>[] stages, long episodesEach) : IResetEnvironment<RealVector>
{
    private long _started;

    /// <summary>The model of the latest episode.</summary>
    public BlockMdp<RealVector> Now { get; private set; } = stages[0];

    public int Horizon => Now.Horizon;

    public int ActionCount => Now.ActionCount;

    public EpisodeConcurrency Concurrency => EpisodeConcurrency.Interleaved;

    public IEpisode<RealVector> Start(RandomStream random)
    {
        Now = stages[Math.Min(stages.Length - 1, _started++ / episodesEach)];
        return new Episode(Now, Now.Start(random));
    }

    public IResetHandle<RealVector> Save(IEpisode<RealVector> episode)
    {
        var own = (Episode)episode;
        return own.Model.Save(own.Inner);
    }

    private sealed record Episode(BlockMdp<RealVector> Model, IEpisode<RealVector> Inner) : IEpisode<RealVector>
    {
        public RealVector Observation => Inner.Observation;

        public void Step(int action) => Inner.Step(action);
    }
}
