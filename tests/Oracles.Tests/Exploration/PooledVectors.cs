using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Tests.Exploration;

/// <summary>Models of two steps and two actions, from episodes of vectors.</summary>
internal static class PooledVectors
{
    public static ClusterModel<RealVector> Model(IEnumerable<(RealVector First, int Action, RealVector Second)> episodes)
    {
        List<Visit<RealVector>> visits = [];
        foreach ((RealVector first, int action, RealVector second) in episodes)
        {
            visits.AddRange(new Visit<RealVector>(1, first, Origins.Start), new(2, second, visits.Count, action));
        }

        var model = new ClusterModel<RealVector>(2, 2);
        model.Add(new(default, visits), visits[0].Observation.Length, new());
        return model;
    }

    /// <summary>Gives a step so many cells, by a decoder that recognises every vector or some.</summary>
    public static void Decode(
        this ClusterModel<RealVector> model,
        int step,
        int cells,
        Func<RealVector, int> cellOf,
        Func<RealVector, bool>? recognises = null
    ) => Pooled.Decode(model, step, new Pooled.Cells<RealVector>(cells, cellOf, recognises ?? (_ => true)));
}
