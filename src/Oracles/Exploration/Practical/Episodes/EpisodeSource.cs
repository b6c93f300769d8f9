using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Where batches come from: the checkpoint while it has any, and then the environment, as the doubt directs. A batch is valid
/// until the next is drawn.
/// </summary>
internal sealed class EpisodeSource<T>(Sampler<T> sampler, ExplorationRequest request, Seed seed)
{
    // Kept back for the last check, which is never recorded: so even a finished checkpoint meets the environment again.
    private const int MostChecking = 32;

    // Fresh episodes differ from the pooled ones if the evidence passes a p-value of one in a million.
    private const double Significant = 14;

    // A change may touch only a few of a step's pairs, so little is staked on each.
    private const double Stake = 0.1;

    // A batch is a small share of the episodes so far, but the first are too few to plan by. The pool's limit is looked at only
    // between batches.
    private const double MostShare = 0.25;
    private const int FirstBatch = 32;
    private const int MostBatchSteps = 1 << 22;
    private const int MostBatchBytes = 1 << 25;

    private readonly long _checking = Math.Min(MostChecking, (request.Episodes ?? long.MaxValue) / MostChecking);
    private readonly IBatchRecord<T>? _record = request.Checkpoint?.OpenBatches<T>(
        new(seed, sampler.Horizon, sampler.ActionCount)
    );
    private bool _isPastRecord;
    private bool _hasUncheckedRecord;
    private bool _isStalled;
    private List<Visit<T>>[] _used = [];
    private Lazy<Batch<T>>? _writing;

    /// <summary>The episodes and resets that batches may still take.</summary>
    public long Remaining => sampler.Remaining - _checking;

    /// <summary>The checkpoint's next batch, whatever it was drawn for; null if there is none.</summary>
    public Batch<T>? Recorded(Pool<T> pool)
    {
        if (_isPastRecord || _record?.Next() is not { } batch)
        {
            _isPastRecord = true;
            return null;
        }

        if (batch.Cost.Queries > sampler.Remaining)
        {
            throw _record.Refusal("it holds more episodes than this run may draw");
        }

        foreach (Visit<T> visit in batch.Visits)
        {
            if (visit.Like is null)
            {
                sampler.Check([visit.Observation], 1, visit.Step);
            }
            else if (visit.Like >= pool[visit.Step].Samples.Length)
            {
                throw _record.Refusal("it refers to samples that the files before it do not hold");
            }
        }

        _hasUncheckedRecord = true;
        return Charged(batch);
    }

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, IKinematics<T> kinematics, OracleContext context)
    {
        long share = Math.Min((long)(MostShare * sampler.Cost.Queries), MostBatchSteps / model.Horizon);
        long most = Math.Min(Remaining, Math.Max(FirstBatch, share));
        (Batch<T> episodes, _) = Play(model, doubt, goal, (int)most, context);
        var batch = Batch<T>.Join([
            episodes,
            kinematics.Draw(model, doubt, goal, Remaining - episodes.Cost.Queries, context.Split("kinematics")),
        ]);
        _writing = _record is null ? null : Workers.Beside(context, () =>
            {
                _record.Append(batch);
                return batch;
            });
        return Charged(batch);
    }

    /// <summary>Waits until the checkpoint has the last batch, which is written while the run learns from it.</summary>
    public void Flush()
    {
        Lazy<Batch<T>>? writing = _writing;
        _writing = null;
        _ = writing?.Value;
    }

    /// <summary>
    /// Plays a few last episodes, one at a time, and returns a step at which they went otherwise than the pooled ones; or null.
    /// </summary>
    public int? Check(ClusterModel<T> model, Doubt doubt, OracleContext context)
    {
        if (model.Horizon == 1 || Math.Min(_checking, sampler.Remaining) is not (> 0 and long episodes))
        {
            return null;
        }

        (Batch<T> batch, int? step) = Play(model, doubt, goal: default, (int)episodes, context, compares: true);
        sampler.Charge(batch.Cost);
        return step;
    }

    private static int? StepThatDiffers(ClusterModel<T> model, TransitionCounts[] played)
    {
        double[] evidence = new double[model.Horizon];
        for (int step = 0; step < model.Horizon; step++)
        {
            TransitionCounts pooled = model.Counts[step];
            TransitionCounts fresh = played[step];
            for (int pair = 0; pair < fresh.Tries.Length; pair++)
            {
                if (fresh.Tries[pair] > 0 && model.IgnoresRollIn(step, pair / fresh.Actions))
                {
                    evidence[step] += Evidence.Hedged(Evidence.OfDifference(Evidence.Table(pooled[pair], fresh[pair])), Stake);
                }
            }
        }

        return Math.Max(evidence.Max(), evidence.Sum()) > Significant ? 1 + Array.IndexOf(evidence, evidence.Max()) : null;
    }

    private Batch<T> Charged(Batch<T> batch)
    {
        sampler.Charge(batch.Cost);
        _isStalled = batch.Count < batch.Cost.Episodes;
        return batch;
    }

    private (Batch<T> Batch, int? Differs) Play(
        ClusterModel<T> model,
        Doubt doubt,
        RoundGoal goal,
        int most,
        OracleContext context,
        bool compares = false
    )
    {
        var demand = Demand.Of(model, doubt, goal, sampler.Cost.Queries, Remaining, context.Seed.Split("plan"));
        var limit = new BatchLimit(most, (int)(MostBatchBytes / model.Pool.BytesPerVisit));
        var steering = new Steering<T>(model, countsAll: compares || _hasUncheckedRecord, context);
        EpisodeGuide<T> Guide(Course[] courses)
        {
            // Its episodes write over the last batch.
            Flush();
            return new(steering, courses);
        }

        // Episodes that share state go otherwise alone than side by side.
        IEnumerable<Course[]> parts = EpisodePlan.Of(doubt, demand, limit, compares ? 1 : sampler.BatchSize, _isStalled);
        Batch<T> batch = WholeEpisodes.Play(sampler, parts.Select(Guide), model.Pool, _used, context);
        _used = batch.Parts;
        int? step = steering.Played is { } played ? StepThatDiffers(model, played) : null;
        if (_hasUncheckedRecord && step is not null)
        {
            throw _record!.Refusal(
                $"new episodes reach other observations at step {step} than its own did, so it is from another environment"
            );
        }

        _hasUncheckedRecord = false;
        return (batch, step);
    }
}
