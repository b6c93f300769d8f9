using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>A run whose model, emission, algorithm, budget and bound on states are all drawn from one number.</summary>
internal sealed record RandomRun(
    int Number,
    string Family,
    string Look,
    BlockMdp<RealVector> Mdp,
    string Method,
    int States,
    long Budget
)
{
    private static readonly string[] Families = ["lock", "sea", "windy sea", "maze", "river", "random"];
    private static readonly string[] Methods = ["PCE", "PCR", "PPE"];
    private static readonly int[] Bits = [1, 2, 3, 5, 10, 30];
    private static readonly int[] Pieces = [2, 3, 6, 12, 24];
    private static readonly double[] Flips = [0, 0.02, 0.1, 0.1, 0.3];

    /// <summary>The name of a <see cref="PlainLearner"/>; null for the linear oracle.</summary>
    public string? Learner { get; init; }

    /// <summary>The model whose states are judged, where those of <see cref="Mdp"/> also hold a past.</summary>
    public HiddenModel? Present { get; init; }

    /// <summary>Makes the environment, if it changes from <see cref="Mdp"/>. The gap is on its last model.</summary>
    public Func<ChangingMdp>? Changing { get; init; }

    public static RandomRun Draw(int number) => Draw(number, Families, Model);

    /// <summary>The same from these families, <see cref="ModelShapes"/> or <see cref="Symmetries"/>.</summary>
    public static RandomRun DrawAny(int number, RandomStream random) =>
        random.Next(5) switch
        {
            < 2 => Draw(number),
            < 4 => Draw(number, ModelShapes.Names, ModelShapes.Of),
            _ => Draw(number, Symmetries.Names, Symmetries.Of),
        };

    /// <summary>The same from other families of models.</summary>
    public static RandomRun Draw(int number, string[] families, Func<string, RandomStream, HiddenModel> make)
    {
        RandomStream random = new Seed(number).Split("random run").CreateStream();
        string family = families[random.Next(families.Length)];
        HiddenModel model = make(family, random);
        (string look, VectorEmission emission) = Emit(model.StateCount, random);

        // From one and a half episodes for each step, state and action to four hundred.
        double pairs = (double)(model.Horizon - 1) * model.StateCount * model.ActionCount,
            budget = pairs * 1.5 * Math.Pow(400 / 1.5, random.NextDouble());
        int[] bounds =
        [
            Math.Max(1, 2 * model.StateCount / 3),
            model.StateCount,
            model.StateCount,
            2 * model.StateCount,
            ExplorationRequest.AutoStates,
        ];
        return new(
            number,
            family,
            look,
            new(model, emission),
            Methods[random.Next(Methods.Length)],
            bounds[random.Next(bounds.Length)],
            Math.Max((long)budget, Math.Max(15, 2 * model.ActionCount) * (model.Horizon - 1))
        );
    }

    /// <summary>The same run, with 2 to 24 observations for each state in place of its emission.</summary>
    public RandomRun InPieces()
    {
        RandomStream random = new Seed(Number).Split("pieces").CreateStream();
        (string look, int pieces) = (Banks.Names[random.Next(Banks.Names.Length)], Pieces[random.Next(Pieces.Length)]);
        return this with { Look = look, Mdp = new(Mdp.Model, Banks.Of(look, Mdp.Model.StateCount, pieces, random.NextSeed())) };
    }

    /// <summary>The same run under 1 to 3 bits that persist, with no bound on states and 2,000 to 20,000 episodes.</summary>
    public RandomRun UnderFewBits()
    {
        RandomStream random = new Seed(Number).Split("few").CreateStream();
        (int bits, double flip) = (random.Next(1, 4), Flips.Distinct().ElementAt(random.Next(4)));
        VectorEmission exact = Emission.OneHot(Mdp.Model.StateCount).WithDistractors(bits, flip);
        return this with
        {
            Look = $"flips of {flip}",
            Mdp = new(Mdp.Model, random.Next(2) == 0 ? exact.WithNoise(0.05).WithRotation(random.NextSeed()) : exact),
            States = ExplorationRequest.AutoStates,
            Budget = Math.Clamp(4 * Budget, 2_000, 20_000),
        };
    }

    /// <summary>The same run, with <see cref="Features"/> in place of its emission.</summary>
    public RandomRun InFeatures() => In("features", Features.Names, (look, states, seed) => new Features(look, states, seed));

    /// <summary>The same run, with <see cref="Glitches"/> in place of its emission.</summary>
    public RandomRun InGlitches() => In("glitches", Glitches.Names, (look, states, seed) => new Glitches(look, states, seed));

    /// <summary>The same run, with <see cref="Encodings"/> in place of its emission.</summary>
    public RandomRun InEncodings() => In("encodings", Encodings.Names, (look, states, seed) => new Encodings(look, states, seed));

    public (ExplorationResult<RealVector> Result, double Gap) Explore(CancellationToken cancellation = default)
    {
        var context = new OracleContext
        {
            Seed = Number,
            Threads = 1,
            CancellationToken = cancellation,
        };
        IResetRewardFreeRL<RealVector> explorer = Learner is null
            ? Explorer(new LinearDecoderRegression(States))
            : Explorer(PlainLearner.Named(Learner));
        ChangingMdp? changing = Changing?.Invoke();
        IResetEnvironment<RealVector> environment = changing is null ? Mdp : changing;
        var request = new ExplorationRequest { States = States, Episodes = Budget };
        ExplorationResult<RealVector> result = explorer.Explore(environment, request, context);
        return Present is null
            ? (result, CoverEvaluation.Of(result.Cover, changing?.Now ?? Mdp, context).Gap)
            : (result, Pasts.Gap(result.Cover, Mdp, Present, context));
    }

    public override string ToString() =>
        $"{Number}: {Family} of {Mdp.Model.StateCount} states, {Mdp.ActionCount} actions and {Mdp.Horizon} steps, {Look}, {Method} over {Learner ?? "the linear oracle"}, bound {(States == ExplorationRequest.AutoStates ? "auto" : States)}, budget {Budget}";

    private IResetRewardFreeRL<RealVector> Explorer<TOracle>(TOracle oracle)
        where TOracle : IOneContextRegression<RealVector>, ITwoContextRegression<RealVector> =>
        Method switch
        {
            "PCE" => new Pce<RealVector>(oracle),
            "PCR" => new Pcr<RealVector>(oracle),
            _ => new Ppe<RealVector>(oracle),
        };

    private RandomRun In(string kind, string[] looks, Func<string, int, Seed, VectorEmission> make)
    {
        RandomStream random = new Seed(Number).Split(kind).CreateStream();
        string look = looks[random.Next(looks.Length)];
        return this with { Look = look, Mdp = new(Mdp.Model, make(look, Mdp.Model.StateCount, random.NextSeed())) };
    }

    private static HiddenModel Model(string family, RandomStream random) =>
        family switch
        {
            "lock" => CombinationLock.Create(random.Next(4, 16), random.NextSeed(), Emission.OneHot(3)).Model,
            "sea" or "windy sea" => DeepSea
                .Create(random.Next(5, 15), random.NextSeed(), Emission.OneHot(1), family != "sea")
                .Model,
            "maze" => GridWorld.Create(Maze(random), random.Next(5, 10), Emission.OneHot, random.Next(3) * 0.1).Model,
            "river" => River(random.Next(4, 9), random),
            _ => HiddenModel.Random(
                random.Next(4, 9),
                random.Next(3, 13),
                random.Next(2, 6),
                random.NextSeed(),
                random.Next(1, 4)
            ),
        };

    private static string Maze(RandomStream random)
    {
        (int rows, int columns) = (random.Next(3, 5), random.Next(4, 6));
        char Cell(int row, int column) =>
            row + column == 0 ? 'S'
            : row + column > 1 && random.Next(5) == 0 ? '#'
            : '.';
        return string.Join(
            '\n',
            Enumerable
                .Range(0, rows)
                .Select(row => string.Concat(Enumerable.Range(0, columns).Select(column => Cell(row, column))))
        );
    }

    // Drifting downstream always works. Swimming up works some of the time, and may be swept back.
    private static HiddenModel River(int states, RandomStream random)
    {
        double up = 0.3 + (0.5 * random.NextDouble()),
            back = 0.05 * random.Next(3);
        double[] Row(int state, params (int Move, double Chance)[] moves)
        {
            double[] row = new double[states];
            Array.ForEach(moves, move => row[Math.Clamp(state + move.Move, 0, states - 1)] += move.Chance);
            return row;
        }

        return new(
            states + random.Next(1, 4),
            Row(0, (0, 1)),
            [
                [
                    .. Enumerable
                        .Range(0, states)
                        .Select(state => new[] { Row(state, (-1, 1)), Row(state, (1, up), (-1, back), (0, 1 - up - back)) }),
                ],
            ]
        );
    }

    private static (string Look, VectorEmission Emission) Emit(int states, RandomStream random)
    {
        (VectorEmission plain, double noise) = (Emission.OneHot(states + 4), 0.05 * random.Next(1, 4));
        return random.Next(13) switch
        {
            < 3 => ("exact", Emission.OneHot(states)),
            < 6 => ("noisy", plain.WithNoise(noise).WithRotation(random.NextSeed())),
            < 9 => ("distractors", plain.WithDistractors(6).WithNoise(noise).WithRotation(random.NextSeed())),
            < 12 => (
                "persistent",
                plain
                    .WithDistractors(Bits[random.Next(Bits.Length)], Flips[random.Next(Flips.Length)])
                    .WithNoise(noise)
                    .WithRotation(random.NextSeed())
            ),
            _ => ("overlapping", plain.WithNoise(0.15 + noise).WithRotation(random.NextSeed())),
        };
    }
}
