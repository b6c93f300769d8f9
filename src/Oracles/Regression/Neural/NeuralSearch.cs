using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Trains networks for one side of a fit, cuts decoders from them, and keeps the best on held-out points.</summary>
internal sealed class NeuralSearch(DecoderSearch linear, NeuralSizes sizes)
{
    // Training can stall with two states merged, so it starts more than once.
    private const int Starts = 2;
    private const int ClustersPerState = 8;
    private const int Refreshes = 10;
    private const int HeldOutEvery = 6;

    // An explorer makes hundreds of small fits. Fewer points teach a network nothing, and it sees each some 60 times at most.
    private const int LeastPoints = 256;
    private const int PointsPerStep = 2;

    public ContextSet Contexts => linear.Contexts;

    public Candidate Best { get; private set; } = linear.Best;

    private int States => linear.States;

    public void Improve(LabelView view, OracleContext context)
    {
        if (linear.IsFinal || Contexts.Count < LeastPoints)
        {
            return;
        }

        WhiteSpace space = linear.Subspaces.Spaces[0];
        float[] shrinkage = space.Shrinkage(0.02);
        FloatMatrix inputs = space.Points.ScaleRows(row => shrinkage[row]);
        IEnumerable<Candidate> found = Workers
            .Map(Starts, context, start =>
            {
                RandomStream random = context.Seed.Split("network", start).CreateStream();
                Mlp network = Train(inputs, view, random, context.CancellationToken);
                FloatMatrix attended = network.Attention(inputs).Times(inputs);
                return new[]
                {
                    FromOutputs(network, space, shrinkage, inputs, view, random),
                    FromClusters(attended, space, view, random),
                    FromClusters(inputs, space, view, random),
                };
            })
            .SelectMany(candidates => candidates);
        Best = found.Prepend(Best).MaxBy(candidate => Score(candidate, view))!;
    }

    // The held-out points cannot tell 98% from 100%, but a policy's errors add up over the horizon: empty space breaks the tie.
    private static double Score(Candidate candidate, LabelView view)
    {
        (int[] cellOf, int count) = candidate.Cells;
        var heldOut = new Cells([.. cellOf.Select((cell, point) => point % HeldOutEvery == 0 ? cell : count)], count + 1);
        double evidence = new LabelTally(view, heldOut).Evidence(count);
        return evidence + (candidate.IsSeparated ? 0.1 * Math.Abs(evidence) : 0);
    }

    // Alternating conditional expectations: find the mixtures of labels that the outputs track, then regress on those.
    private Mlp Train(FloatMatrix inputs, LabelView view, RandomStream random, CancellationToken cancellation)
    {
        var network = new Mlp(inputs.Rows, sizes.HiddenUnits, States, random);
        int[] training = [.. Enumerable.Range(0, inputs.Columns).Where(point => point % HeldOutEvery != 0)];
        float[] mask = [.. Enumerable.Range(0, inputs.Columns).Select(point => point % HeldOutEvery == 0 ? 0f : 1)];
        for (int refresh = 0; refresh < Refreshes; refresh++)
        {
            cancellation.ThrowIfCancellationRequested();
            FloatMatrix outputs = network.Predict(inputs);
            FloatMatrix targets = view.Project(Spectrum.Whiten(outputs).ScaleColumns(mask).Transpose());
            Vectors.Scale(
                targets.Values,
                MathF.Sqrt(targets.Rows / Math.Max(1e-30f, Vectors.Dot(targets.Values, targets.Values)))
            );
            network.Train(
                inputs,
                targets.Transpose(),
                training,
                (Math.Min(sizes.TrainingSteps, inputs.Columns / PointsPerStep) + Refreshes - 1) / Refreshes,
                rate: 0.02f * (1 - ((float)refresh / Refreshes)),
                random
            );
        }

        return network;
    }

    private Candidate FromOutputs(
        Mlp network,
        WhiteSpace space,
        float[] shrinkage,
        FloatMatrix inputs,
        LabelView view,
        RandomStream random
    )
    {
        FloatMatrix outputs = network.Predict(inputs);
        FloatMatrix centres = KMeans.Cluster(outputs, 2 * States, random).Means();
        int[] nearest = new int[inputs.Columns];
        Partition.ArgMax(centres, KMeans.Biases(centres), outputs, nearest);
        FloatMatrix map = space.Map.ScaleRows(row => shrinkage[row]);
        return Merged(
            network.ToDecoder(Contexts, map, centres),
            new(nearest, centres.Rows),
            view,
            (_, _) => false,
            _ => false
        );
    }

    // Many small clusters with exact linear boundaries, joined by their labels: a state may be several scattered blobs.
    private Candidate FromClusters(FloatMatrix coordinates, WhiteSpace space, LabelView view, RandomStream random)
    {
        Partition start = KMeans.Cluster(coordinates, ClustersPerState * States, random);
        Discriminant clusters = CellMerger.Settle(
            Discriminant.Refine(space, new(start.CellOf, start.Sizes.Length)),
            view,
            int.MaxValue
        );
        return Merged(space.ToDecoder(clusters.Scores), clusters.Cells, view, clusters.Overlap, clusters.Separates);
    }

    private Candidate Merged(
        ICellDecoder<RealVector> decoder,
        Cells cells,
        LabelView view,
        Func<int, int, bool> overlap,
        Func<int[], bool> separates
    )
    {
        int[] merged = CellMerger.Merge(cells, view, States, overlap);
        return new(new MergedDecoder<RealVector>(decoder, merged), cells.Renamed(merged), separates(merged));
    }
}
