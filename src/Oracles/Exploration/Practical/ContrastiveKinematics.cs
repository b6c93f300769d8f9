using MathNet.Numerics.Statistics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// EPCE's kinematics, on what the clusters leave unexplained. A transition is a real pair, and with the x′ of another that
/// joins the same clusters by the same action it is a fake one. An oracle can tell them apart only if states are merged.
/// </summary>
internal sealed class ContrastiveKinematics<T>(ITwoContextRegression<T> oracle) : IKinematics<T>
{
    private const int LeastTransitions = 64;
    private const int MostTransitions = 4096;
    private const int MostIfRecognised = 256;

    // In standard errors, on held-out pairs.
    private const double Significant = 3.5;

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context) => new(default);

    public bool HasUntested(ClusterModel<T> model, Doubt doubt) => false;

    public bool[]? Sides(ClusterModel<T> model, int step, OracleContext context)
    {
        StepPool<T> visits = model.Pool[step];
        RandomStream random = context.Seed.Split("pairs").CreateStream();
        int[] order =
        [
            .. visits
                .Samples.ToArray()
                .Where(visit => visits[visit].Origin is >= 0 and int origin && !model.Pool[step - 1][origin].IsSpared),
        ];
        random.Shuffle(order);
        T Before(int visit) => model.Pool[step - 1].ObservationOf(visits[visit].Origin);
        (int, int) Route(int visit) => (model.PairInto(step, visit), model[step].Of[visit]);
        (int Real, int Fake)[] Contrasts(bool heldOut) =>
            [
                .. order
                    .Take(model[step].RecognisesAll ? MostIfRecognised : MostTransitions)
                    .Where(visit => SplitTest<T>.IsHeldOut(visit) == heldOut)
                    .GroupBy(Route)
                    .Where(alike => alike.Count() > 1)
                    .SelectMany(alike => alike.Zip(alike.Skip(1).Append(alike.First()))),
            ];

        (int Real, int Fake)[] training = Contrasts(false);
        (int Real, int Fake)[] tests = Contrasts(true);
        if (training.Length + tests.Length < LeastTransitions || training.Length == 0)
        {
            return null;
        }

        IGrouping<int, (int Real, int Fake)>[] byAction = [.. training.GroupBy(pair => visits[pair.Real].Action)];
        IJointPairPredictor<T> kinematics = oracle.FitJointly(
            [.. byAction.Select(pairs => Dataset(pairs, Before, visits, random))],
            context
        );

        // f(x, x′; a) for the x and a of some visits, and any x′; 0 for an action that was not fitted.
        double[] Score(int[] transitions, Func<int, int> end)
        {
            double[] rows = new double[transitions.Length * byAction.Length];
            kinematics.Predict(
                Array.ConvertAll(transitions, Before),
                [.. transitions.Select((_, index) => visits.ObservationOf(end(index)))],
                rows
            );
            JointFit.CheckRange(rows, "oracle's prediction");
            return
            [
                .. transitions.Select(
                    (visit, index) =>
                        Array.FindIndex(byAction, pairs => pairs.Key == visits[visit].Action) is >= 0 and int output
                            ? rows[(index * byAction.Length) + output]
                            : 0
                ),
            ];
        }

        int[] tested = Array.ConvertAll(tests, pair => pair.Real);
        double[] margins =
        [
            .. Score(tested, index => tested[index]).Zip(Score(tested, index => tests[index].Fake), (real, fake) => real - fake),
        ];
        if (!(margins.Mean() * Math.Sqrt(margins.Length) > Significant * margins.StandardDeviation()))
        {
            return null;
        }

        // A visit's side is whether its x leads to one fixed member of its cluster more than the others on its route do.
        var anchors = training
            .Select(pair => pair.Real)
            .Concat(order)
            .DistinctBy(visit => model[step].Of[visit])
            .ToDictionary(visit => model[step].Of[visit]);
        double[] scores = Score(order, index => anchors[model[step].Of[order[index]]]);
        bool[] sides = new bool[visits.Count];
        foreach (IGrouping<(int, int), int> route in Enumerable.Range(0, order.Length).GroupBy(index => Route(order[index])))
        {
            double middle = route.Average(index => scores[index]);
            foreach (int index in route)
            {
                sides[order[index]] = scores[index] > middle + 1e-9;
            }
        }

        return sides;
    }

    private static TwoContextData<T> Dataset(
        IEnumerable<(int Real, int Fake)> pairs,
        Func<int, T> before,
        StepPool<T> visits,
        RandomStream random
    )
    {
        (int From, int To)[] samples = [.. pairs.SelectMany(pair => new[] { (pair.Real, pair.Real), pair })];
        random.Shuffle(samples);
        return new(
            Array.ConvertAll(samples, sample => before(sample.From)),
            Array.ConvertAll(samples, sample => visits.ObservationOf(sample.To)),
            Array.ConvertAll(samples, sample => sample.From == sample.To ? 1.0 : 0)
        );
    }
}
