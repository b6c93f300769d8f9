using System.Numerics.Tensors;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Simulation;

namespace Oracles.Cli;

/// <summary>Turns the trace of a run into what its page shows.</summary>
/// <param name="trace">The run's clusters and cover.</param>
/// <param name="options">The run's options.</param>
/// <param name="known">The environment, if its hidden model is known.</param>
/// <param name="evaluation">The cover's evaluation there.</param>
internal sealed class TracedClusters(
    RunTrace<RealVector> trace,
    RunOptions options,
    BlockMdp<RealVector>? known,
    CoverEvaluation? evaluation
)
{
    // The mean of so many has an eighth of the noise of one.
    private const int MembersOfMean = 64;

    private const int SamplesOfShape = 32;
    private const int SamplesOfState = 16;
    private const int MostListed = 3;

    // A Python environment's observations end with a coordinate that is 1 once the episode has ended.
    private readonly int _marks = EnvironmentSource.IsPython(options.Environment) && options.Python.SeesEndsAndMasks ? 1 : 0;

    public ClusterView View()
    {
        List<RealVector>[][] members =
        [
            .. Enumerable.Range(1, trace.Model.Horizon).Select(step => trace.Members(step, MembersOfMean)),
        ];
        RealVector[] samples =
        [
            .. members.SelectMany(step => step).SelectMany(cluster => cluster.Take(1)).TakeLast(SamplesOfShape),
        ];
        int length = samples.Length == 0 ? 0 : samples[0].Length - _marks;
        var pictures = new Pictures(length, EnvironmentSource.ShapeOf(options.Environment, samples, length));
        ShownStep Show(List<RealVector>[] clusters, int index)
        {
            ILookup<int, int>? states = evaluation is null ? null : StatesOfClusters(index + 1, evaluation.Best[index]);
            ShownCluster? Cluster(List<RealVector> some, int cluster) =>
                some.Count == 0 ? null : Describe(some, trace.Model[index + 1].Sizes[cluster], states?[cluster], pictures);
            return new([.. clusters.Select(Cluster)], Policies(index + 1));
        }

        return new([.. members.Select(Show)], pictures);
    }

    private static float[] Mean(List<RealVector> members)
    {
        // Taken from the first, so that equal members have exactly their own mean, and share its picture.
        float[] sum = new float[members[0].Length];
        float[] difference = new float[members[0].Length];
        foreach (RealVector member in members)
        {
            TensorPrimitives.Subtract(member.Span, members[0].Span, difference);
            TensorPrimitives.Add(sum, difference, sum);
        }

        TensorPrimitives.MultiplyAdd(sum, 1f / members.Count, members[0].Span, sum);
        return sum;
    }

    // A short vector's numbers, or the place of a one-hot vector's 1.
    private static string Label(float[] mean)
    {
        if (mean.Length <= MostListed)
        {
            return string.Join(", ", mean.Select(value => $"{value:G2}"));
        }

        return mean.Count(value => value != 0) == 1 ? $"one-hot {Array.FindIndex(mean, value => value != 0)}" : "";
    }

    // From the state of each sample that fell in a cluster. One with under half as many as another is a stray.
    private static string Label(int[] samples)
    {
        KeyValuePair<int, int>[] counts = [.. samples.CountBy(state => state)];
        int most = counts.Select(state => state.Value).DefaultIfEmpty().Max();
        int[] states = [.. counts.Where(state => 2 * state.Value >= most).Select(state => state.Key)];
        return states switch
        {
            [] => "",
            [int state] => 3 * most > 2 * SamplesOfState ? $"state {state}" : $"state {state}, part",
            { Length: <= MostListed } => $"states {string.Join(", ", states)}",
            _ => $"{states.Length} states",
        };
    }

    private ShownCluster Describe(List<RealVector> members, int size, IEnumerable<int>? states, Pictures pictures)
    {
        float[] mean = Mean(members);
        string label = states is null ? Label(mean[..^_marks]) : Label([.. states]);
        RealVector typical = pictures.AreImages ? members.MinBy(member => TensorPrimitives.Distance(member.Span, mean)) : mean;
        return new(
            pictures.Add(mean),
            pictures.Add(typical),
            size,
            _marks > 0 && mean[^1] > 0.5 ? $"{label} ended".Trim() : label
        );
    }

    private ShownPolicy[] Policies(int step) =>
        [
            .. Enumerable
                .Range(0, trace.Planned.Cover[step].Count)
                .Select(policy =>
                {
                    (int[] target, double reach) = trace.Planned.TargetOf(step, policy);
                    return new ShownPolicy(target, reach, stops => trace.Planned.RouteOf(step, policy, stops));
                }),
        ];

    // Decodes a few fresh observations of each state that can be reached.
    private ILookup<int, int> StatesOfClusters(int step, IReadOnlyList<double> best)
    {
        RandomStream random = new Seed(options.Seed).Split("report", step).CreateStream();
        IEnumerable<(int Cluster, int State)> Decode(int state)
        {
            int[] clusters = new int[SamplesOfState];
            trace.Model[step].Decoder.Decode(Array.ConvertAll(clusters, _ => known!.Emission.Emit(step, state, random)), clusters);
            return clusters.Select(cluster => (cluster, state));
        }

        return Enumerable
            .Range(0, best.Count)
            .Where(state => best[state] > 0)
            .SelectMany(Decode)
            .ToLookup(sample => sample.Cluster, sample => sample.State);
    }
}
