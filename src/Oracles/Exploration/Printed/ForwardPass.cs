using Microsoft.Extensions.Logging;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>The loop that PPE, HOMER and MusIK share: one pass, which builds Ψ₂, …, Ψ_H each from those before.</summary>
internal sealed class ForwardPass<T>(IEpisodicEnvironment<T> environment, ExplorationRequest request, ILogger? logger)
{
    private ExplorationWarning? _stop;

    public Sampler<T> Sampler { get; } = new(environment, request.Episodes, request.Checkpoint);

    /// <summary>Makes the step in hand the last. Later steps will have no policies.</summary>
    public void Stop(ExplorationWarning cause) => _stop = cause;

    /// <param name="extend">Ψ_{h+1} from Ψ₁, …, Ψ_h.</param>
    /// <param name="conclude">A warning about all the steps together, if there is one.</param>
    public ExplorationResult<T> Run(
        Func<PolicyCover<T>, IReadOnlyList<IPolicy<T>>> extend,
        Func<ExplorationWarning?>? conclude = null
    )
    {
        var log = new RunLog(request, Sampler.Horizon, logger);
        List<IReadOnlyList<IPolicy<T>>> covers =
        [
            [Sampler.Uniform],
        ];
        try
        {
            while (covers.Count < Sampler.Horizon && _stop is null)
            {
                covers.Add(extend(new(covers)));
                request.Checkpoint?.Commit();
                log.Advance(round: 1, covers.Count, Sampler.Cost);
            }
        }
        catch (OutOfEpisodesException)
        {
            string message = $"The episodes ran out before step {covers.Count + 1} had its policies. Give the run more episodes.";
            Stop(new(WarningKind.TooFewEpisodes, covers.Count + 1, 1, message));
        }

        ExplorationWarning?[] warnings = [_stop, conclude?.Invoke()];
        var cover = new PolicyCover<T>(
            Enumerable.Range(0, Sampler.Horizon).Select(step => covers.ElementAtOrDefault(step) ?? [])
        );
        return log.Finish(
            new ExplorationResult<T>(cover, Sampler.Cost)
            {
                WarningDetails = [.. warnings.OfType<ExplorationWarning>(), .. Sampler.Warnings],
            }
        );
    }
}
