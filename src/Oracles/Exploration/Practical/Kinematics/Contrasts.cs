using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>A transition, named by the visit that it entered; and another on its route, whose x′ makes a fake of it.</summary>
internal readonly record struct Contrast(int Real, int Fake);

/// <summary>The transitions into a step whose observations were both kept, as real and fake pairs.</summary>
internal sealed class Contrasts<T>
{
    private const int Most = 4096;
    private const int MostIfRecognised = 256;

    // One pair in so many is left out. Else every observation would be in as many real pairs as fake ones, which independent
    // samples never are, and a tree would find no first cut.
    private const int LeftOut = 8;

    private readonly ClusterModel<T> _model;
    private readonly int _step;
    private readonly RandomStream _random;

    public Contrasts(ClusterModel<T> model, int step, Seed seed)
    {
        _model = model;
        _step = step;
        _random = seed.CreateStream();
        Transitions = Array.FindAll([.. Visits.Samples], visit =>
            Visits[visit].Origin is >= 0 and int origin && !model.Pool[step - 1][origin].IsSpared
        );
        _random.Shuffle(Transitions);
        Training = Pair(heldOut: false);
        HeldOut = Pair(heldOut: true);
    }

    /// <summary>In random order.</summary>
    public int[] Transitions { get; }

    public Contrast[] Training { get; }

    public Contrast[] HeldOut { get; }

    private StepPool<T> Visits => _model.Pool[_step];

    public T Before(int transition) => _model.Pool[_step - 1].ObservationOf(Visits[transition].Origin);

    public T After(int transition) => Visits.ObservationOf(transition);

    public int Action(int transition) => Visits[transition].Action;

    /// <summary>The pair that a transition leaves, and the cluster that it enters.</summary>
    public (int Pair, int Cluster) Route(int transition) => (_model.PairInto(_step, transition), _model[_step].Of[transition]);

    /// <summary>Real pairs with the label 1 and fake ones with 0, in random order.</summary>
    public TwoContextData<T> Dataset(IEnumerable<Contrast> contrasts)
    {
        (int From, int To)[] samples =
        [
            .. contrasts.SelectMany(each => new[] { (each.Real, each.Real), (each.Real, each.Fake) }),
        ];
        _random.Shuffle(samples);
        samples = samples[(samples.Length / LeftOut)..];
        return new(
            Array.ConvertAll(samples, sample => Before(sample.From)),
            Array.ConvertAll(samples, sample => After(sample.To)),
            Array.ConvertAll(samples, sample => sample.From == sample.To ? 1.0 : 0)
        );
    }

    // Each transition with the next on its route.
    private Contrast[] Pair(bool heldOut) =>
        [
            .. Transitions
                .Take(_model[_step].RecognisesAll ? MostIfRecognised : Most)
                .Where(transition => SplitTest<T>.IsHeldOut(transition) == heldOut)
                .GroupBy(Route)
                .Where(alike => alike.Count() > 1)
                .SelectMany(alike => alike.Zip(alike.Skip(1).Append(alike.First()), (real, fake) => new Contrast(real, fake))),
        ];
}
