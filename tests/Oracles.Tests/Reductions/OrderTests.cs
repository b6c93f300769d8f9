using CsCheck;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Testing;

namespace Oracles.Tests.Reductions;

/// <summary>
/// Every reduction, on data in every order, over an oracle or an explorer that reads only the first half of its samples.
/// Either is sound for the i.i.d. samples that the paper promises it.
/// </summary>
public sealed class OrderTests
{
    // The means are 0.1 and 0.9, so a constant is off by 0.16, and a fit that has seen only one label by more.
    private const double Epsilon = 0.05;

    // The guesses 0 and 1 cost 0.01. Their chances of an end differ by 0.4 or more, which is ten standard errors here.
    private static readonly ReductionSetting Coarse = new() { Actions = 2 };

    private static readonly TabularRegression<int> Table = new();
    private static readonly SingleOracle<int> Single = new((data, context) => Table.Fit(FirstHalf(data), context));
    private static readonly PairOracle<int> Pairs = new(
        (data, context) =>
            Table.Fit(new TwoContextData<int>(FirstHalf(data.First), FirstHalf(data.Second), FirstHalf(data.Labels)), context)
    );
    private static readonly Explorer<Augmented<int>> Counting = new(Explore);

    private delegate Func<int, int, double> Fitter(int[] first, int[] second, double[] labels, OracleContext context);

    public static TheoryData<string> Names =>
        ["OneTwo", "OneAug", "TwoAug", "ActionByAction", "Relabelling", "OneRed", "NoiselessOneRed", "TwoRed", "RegToRL"];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_order_of_the_samples_does_not_matter(string name) =>
        Gen.Long.Check(
            seed =>
            {
                bool isPaired = name is "TwoAug" or "ActionByAction" or "TwoRed" or "RegToRL";
                (double low, double high) = name == "NoiselessOneRed" ? (0.0, 1.0) : (0.1, 0.9);
                double[][] means = isPaired
                    ?
                    [
                        [low, high],
                        [high, low],
                    ]
                    :
                    [
                        [low, low],
                        [high, high],
                    ];
                var problem = new TwoContextProblem<int>(Cases.Visible, means);
                TwoContextData<int> data = problem.Sample(isPaired ? 4000 : 1000, seed);
                (int[] first, int[] second, double[] labels) = (
                    data.First.ToArray(),
                    data.Second.ToArray(),
                    data.Labels.ToArray()
                );
                RandomStream random = new Seed(seed).CreateStream();

                Func<int, double>[] keys = [_ => random.NextDouble(), i => labels[i], i => -((2 * first[i]) + second[i])];
                foreach (Func<int, double> key in keys)
                {
                    int[] order = [.. Enumerable.Range(0, data.Count).OrderBy(key)];
                    TItem[] Sorted<TItem>(TItem[] items) => Array.ConvertAll(order, sample => items[sample]);

                    Func<int, int, double> fitted = Named(name)(
                        Sorted(first),
                        Sorted(second),
                        Sorted(labels),
                        new() { Seed = seed }
                    );

                    means
                        .SelectMany((row, left) => row.Select((mean, right) => Math.Pow(fitted(left, right) - mean, 2)))
                        .Average()
                        .Should()
                        .BeLessThan(Epsilon);
                }
            },
            cases: 2
        );

    [Fact]
    public void Datasets_that_shared_their_contexts_still_do_after_the_shuffle()
    {
        int[] contexts = [.. Enumerable.Range(0, 20)];
        double[] Labels(double scale) => Array.ConvertAll(contexts, context => context * scale);
        var spy = new JointSpy();

        new OneTwo<int>(spy).FitJointly([new(contexts, Labels(0.01)), new(contexts, Labels(0.02))], new());

        spy.Datasets[1].First.Should().Be(spy.Datasets[0].First);
        spy.Datasets[1].First.ToArray().Should().BeEquivalentTo(contexts).And.NotBeInAscendingOrder();
        spy.Datasets[1].Labels.ToArray().Should().Equal(spy.Datasets[1].First.ToArray().Select(context => context * 0.02));
    }

    // For each end that a good guess leads to, the actions that led there most often in half of the budget.
    private static IEnumerable<IPolicy<Augmented<int>>> Explore(
        IEpisodicEnvironment<Augmented<int>> mdp,
        ExplorationRequest request,
        OracleContext context
    )
    {
        RandomStream random = context.Seed.CreateStream();
        var seen = new List<(Augmented<int> Start, int Action, Augmented<int> End)>();
        while (seen.Count < request.Episodes / 2)
        {
            IEpisode<Augmented<int>> episode = mdp.Start(random);
            (Augmented<int> start, int action) = (episode.Observation, random.Next(mdp.ActionCount));
            episode.Step(action);
            seen.Add((start, action, episode.Observation));
        }

        int Best(int start, Augmented<int> end) =>
            seen.Where(each => each.Start.Value == start)
                .GroupBy(each => each.Action)
                .MaxBy(tries => tries.Average(each => each.End == end ? 1 : 0))
                ?.Key
            ?? 0;
        return seen.Select(each => each.End)
            .Except([Augmented.Zero<int>()])
            .Select(end => new[] { Best(0, end), Best(1, end) })
            .Select(actions => Policy.From<Augmented<int>>(mdp.ActionCount, (_, start) => actions[start.Value]));
    }

    private static Fitter Named(string name) =>
        name switch
        {
            "OneTwo" => OneContext(new OneTwo<int>(Pairs), state => state),
            "OneAug" => OneContext(new OneAug<int>(Single), Augmented.Of),
            "TwoAug" => TwoContext(new TwoAug<int>(Pairs), Augmented.Of),
            "Relabelling" => OneContext(new Relabelling<int>(new Majority(), gridSize: 3), state => state),
            "OneRed" => OneContext(new OneRed<int>(Counting, 2, Coarse), state => state),
            "NoiselessOneRed" => OneContext(new NoiselessOneRed<int>(Counting, 2, Coarse), state => state),
            "TwoRed" => TwoContext(new TwoRed<int>(Counting, 2, Coarse), state => state),
            "RegToRL" => TwoContext(new RegToRL<int>(Counting, 2, Coarse), Augmented.Of),
            _ => ByAction,
        };

    private static Fitter OneContext<T>(INoiselessRegression<T> reduction, Converter<int, T> show) =>
        (first, _, labels, context) =>
        {
            IPredictor<T> fitted = reduction.FitNoiseless(new(Array.ConvertAll(first, show), labels), context);
            return (state, _) => fitted.Predict(show(state));
        };

    private static Fitter TwoContext<T>(ITwoContextRegression<T> reduction, Converter<int, T> show) =>
        (first, second, labels, context) =>
        {
            IPairPredictor<T> fitted = reduction.Fit(
                new(Array.ConvertAll(first, show), Array.ConvertAll(second, show), labels),
                context
            );
            return (left, right) => fitted.Predict(show(left), show(right));
        };

    private static Func<int, int, double> ByAction(int[] states, int[] actions, double[] labels, OracleContext context)
    {
        double[] table = new double[4];
        new ActionByAction<int>(Single).Fit(new(states, labels), actions, 2, context).Predict([0, 1], table);
        return (state, action) => table[(2 * state) + action];
    }

    private static ReadOnlyMemory<T> FirstHalf<T>(ReadOnlyMemory<T> items) => items[..((items.Length + 1) / 2)];

    private static OneContextData<int> FirstHalf(OneContextData<int> data) =>
        new(FirstHalf(data.Contexts), FirstHalf(data.Labels));

    private sealed class Majority : INoiseTolerantLearner<int>
    {
        public IPredictor<int> Learn(OneContextData<int> data, OracleContext context)
        {
            IPredictor<int> means = Single.Fit(data, context);
            return Predictor.From<int>(state => Math.Round(means.Predict(state)));
        }
    }

    private sealed class JointSpy : ITwoContextRegression<int>
    {
        public IReadOnlyList<TwoContextData<int>> Datasets { get; private set; }

        public IPairPredictor<int> Fit(TwoContextData<int> data, OracleContext context) => Table.Fit(data, context);

        public IJointPairPredictor<int> FitJointly(IReadOnlyList<TwoContextData<int>> datasets, OracleContext context) =>
            Table.FitJointly(Datasets = datasets, context);
    }
}
