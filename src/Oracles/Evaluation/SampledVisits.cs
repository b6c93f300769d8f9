using Oracles.Numerics;
using Oracles.Simulation;

namespace Oracles.Evaluation;

internal readonly record struct Estimate(double Mean, double Error);

/// <summary>Visiting probabilities of policies that see only observations.</summary>
internal static class SampledVisits
{
    // The recursion runs once on each independent share of the samples, and their spread gives the standard error.
    private const int Folds = 8;

    /// <summary>Runs a recursion on each fold, with its share of the samples and its own seed, as the folds are read.</summary>
    public static IEnumerable<TResult> InFolds<TResult>(int samples, OracleContext context, Func<int, OracleContext, TResult> run)
    {
        int share = (Guard.AtLeast(samples, Folds) + Folds - 1) / Folds;
        return Enumerable
            .Range(0, Folds)
            .Chunk(Math.Min(Folds, context.Threads))
            .SelectMany(folds =>
                Workers.Map(folds.Length, context, index => run(share, context.Split("evaluation", folds[index])))
            );
    }

    /// <summary>The mean and standard error of each entry of the folds' tables, which are too large to hold together.</summary>
    public static Estimate[][] Combine(IEnumerable<double[][]> folds)
    {
        // Welford's update. Until the end, an error is a sum of squared deviations.
        Estimate[][]? table = null;
        int count = 0;
        foreach (double[][] fold in folds)
        {
            table = table ?? Array.ConvertAll(fold, row => new Estimate[row.Length]);
            count++;
            for (int row = 0; row < fold.Length; row++)
            {
                for (int column = 0; column < fold[row].Length; column++)
                {
                    double value = fold[row][column];
                    (double before, double squares) = table[row][column];
                    double mean = before + ((value - before) / count);
                    squares += (value - before) * (value - mean);
                    table[row][column] = new(mean, count < Folds ? squares : Math.Sqrt(squares / (Folds * (Folds - 1))));
                }
            }
        }

        return table!;
    }

    /// <summary>For each policy, the distribution of the state at its step.</summary>
    public static double[][] AtSteps<T>(
        (IPolicy<T> Policy, int Step)[] members,
        BlockMdp<T> mdp,
        int samples,
        OracleContext context
    )
    {
        double[][] visits = [.. members.Select(_ => mdp.Model.Initial.ToArray())];
        double[] actions = new double[mdp.Model.StateCount * mdp.ActionCount];
        double[] next = new double[mdp.Model.StateCount];
        for (int step = 1; members.Any(member => member.Step > step); step++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            var sample = new StateSamples<T>(mdp, step, samples, context.Seed.Split("step", step));
            for (int index = 0; index < members.Length; index++)
            {
                if (members[index].Step > step)
                {
                    sample.Actions(members[index].Policy, visits[index], actions);
                    mdp.Model.Advance(step, visits[index], actions, next);
                    (visits[index], next) = (next, visits[index]);
                }
            }
        }

        return visits;
    }
}
