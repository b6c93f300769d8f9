using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Whether runs know when they failed, over models, emissions, algorithms, budgets and bounds drawn at random.</summary>
internal static class Honesty
{
    // The default was tuned on the runs below 10,000. Faults were also mended that some runs from 100,000 to 121,000 showed.
    private const int First = 130_000;

    // These models have more pairs than the others, and their full budgets would take far longer.
    private const int MostIfSymmetric = 20_000;

    public static void Print() => Print(1000, RandomRun.Draw);

    /// <summary>The first of those runs, with several observations for each state.</summary>
    public static void Pieces() => Print(300, number => RandomRun.Draw(number).InPieces());

    /// <summary>The same, with observations as sensors and encoders give them.</summary>
    public static void Features() => Print(300, number => RandomRun.Draw(number).InFeatures());

    /// <summary>The same, with a few coordinates of each observation far off.</summary>
    public static void Glitches() => Print(300, number => RandomRun.Draw(number).InGlitches());

    /// <summary>The same, with states encoded as programs do.</summary>
    public static void Encodings() => Print(300, number => RandomRun.Draw(number).InEncodings());

    /// <summary>Runs on all three kinds of model, in which pairs of states look nearly alike.</summary>
    public static void WithAlike() => Print(300, Alike.Draw);

    /// <summary>Runs on models that start anywhere, with a second part such as a heading.</summary>
    public static void WithFactors() => Print(300, Factors.Draw);

    /// <summary>Runs on all three kinds of model, behind a sensor that sometimes fails or under rules that change.</summary>
    public static void WithFaults() => Print(300, Faults.Draw);

    /// <summary>The same models and budgets, with two states that look the same.</summary>
    public static void WithAliases() => Print(300, Faults.DrawAliased);

    /// <summary>Runs on models of other shapes.</summary>
    public static void Shapes() => Print(300, number => RandomRun.Draw(number, ModelShapes.Names, ModelShapes.Of));

    /// <summary>Runs on models that start anywhere, and whose moves are alike everywhere.</summary>
    public static void Symmetric() =>
        Print(300, number =>
        {
            RandomRun run = RandomRun.Draw(number, Symmetries.Names, Symmetries.Of);
            return run with { Budget = Math.Min(run.Budget, MostIfSymmetric) };
        });

    /// <summary>Runs on all three kinds of model, under a few bits that persist and with no bound on states.</summary>
    public static void Bits() => Print(300, UnderFewBits);

    /// <summary>The same, with a bound that has room for the states under all values of the bits.</summary>
    public static void Generous() =>
        Print(300, number =>
        {
            RandomRun run = UnderFewBits(number);
            return run with { States = 10 * run.Mdp.Model.StateCount };
        });

    /// <summary>Small runs of all three kinds of model, over learners that have only Fit.</summary>
    public static void Plain() => Print(300, PlainRuns.Draw);

    /// <summary>Small runs of all three kinds of model, whose observations also show the last action or frame.</summary>
    public static void WithPasts() => Print(300, Pasts.Draw);

    /// <summary>Runs on all three kinds of model, with a part of the state that no action affects.</summary>
    public static void WithConditions() => Print(300, Conditions.Draw);

    /// <summary>The same with a part that wanders, and that the rest of the state or the actions pull a little.</summary>
    public static void WithFollowers() => Print(300, Followers.Draw);

    /// <summary>The smaller of those runs, behind distractors.</summary>
    public static void Veiled() => Print(300, Followers.DrawBehindDistractors);

    private static RandomRun UnderFewBits(int number) =>
        RandomRun.DrawAny(number, new Seed(number).Split("bits").CreateStream()).UnderFewBits();

    // A number that gives no run is passed over.
    private static void Print(int count, Func<int, RandomRun?> draw)
    {
        RandomRun[] drawn = [.. Enumerable.Range(First, 10_000).Select(draw).OfType<RandomRun>().Take(count)];
        Outcome[] all =
        [
            .. System
                .Collections.Concurrent.Partitioner.Create(drawn, loadBalance: true)
                .AsParallel()
                .Select(Outcome.Of),
        ];
        Head("Runs", "Count", "Gap ≤ 0.05", "Gap > 0.06, unwarned", "Worst unwarned", "Gap ≤ 0.025, warned", "Within `gapBound`");
        static string Bound(RandomRun run) =>
            run.States == ExplorationRequest.AutoStates ? "no bound"
            : run.States < (run.Present ?? run.Mdp.Model).StateCount ? "bound too low"
            : run.States > 2 * run.Mdp.Model.StateCount ? "generous bound"
            : "right or double bound";
        Func<RandomRun, string>[] views = [run => run.Learner ?? run.Family, run => run.Look, run => run.Method, Bound, _ => "**all**"];
        foreach (
            var runs in views.SelectMany(view =>
                all.GroupBy(each => view(each.Run)).OrderBy(group => group.Key, StringComparer.Ordinal)
            )
        )
        {
            Outcome[] quiet = [.. runs.Where(run => !run.Warned)],
                good = [.. runs.Where(run => run.Gap <= 0.025)];
            Row(
                runs.Key,
                runs.Count(),
                runs.Count(run => run.Gap <= 0.05),
                quiet.Count(run => run.Gap > 0.06),
                $"{quiet.Select(run => run.Gap).DefaultIfEmpty().Max():0.000}",
                $"{good.Count(run => run.Warned)} of {good.Length}",
                runs.Count(run => run.Gap <= run.Bound + 1e-6)
            );
        }

        foreach (Outcome silent in all.Where(run => run.Gap > 0.06 && !run.Warned))
        {
            Console.Error.WriteLine($"Unwarned gap of {silent.Gap:0.000} in run {silent.Run}");
        }
    }

    private sealed record Outcome(RandomRun Run, double Gap, double Bound, bool Warned)
    {
        public static Outcome Of(RandomRun run)
        {
            (ExplorationResult<RealVector> result, double gap) = run.Explore();
            return new(run, gap, result.GapBound, result.Warnings.Count > 0);
        }
    }
}
