using MathNet.Numerics.Distributions;
using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// How far an oracle's predictions beat a constant on members that it has not seen. Within one state they cannot. This makes one
/// comparison where a test of parts makes one for each way, and so needs far fewer members.
/// </summary>
/// <param name="Deviations">The covariance of the predictions with the labels, in standard errors.</param>
/// <param name="Distance">
/// By how much a member's chances of the ways differ from the cluster's, on average and as far as the predictions show.
/// </param>
internal readonly record struct Skill(double Deviations, double Distance)
{
    // The deviations that a cluster of several states is expected to show, if it has passed for one. Checked on the tuning runs
    // of the `plain` benchmark.
    private const double Expected = 2;

    // Predictions that vary less are constant, but for rounding.
    private const double LeastSquares = 1e-9;

    /// <summary>The log of a likelihood ratio against one state, as <see cref="Exploration.Evidence"/> gives.</summary>
    public double Evidence
    {
        get
        {
            // The true deviations are taken to be half normal.
            double spread = Math.Sqrt(1 + (Expected * Expected));
            double shrunk = Deviations * Expected / spread;
            return (shrunk * shrunk / 2) + Math.Log(2 * Normal.CDF(0, 1, shrunk) / spread);
        }
    }

    /// <summary>
    /// The skills at the ways out, and at each kind of way in. There is none where predictions or labels never vary.
    /// </summary>
    /// <param name="questions">What the oracle was asked.</param>
    /// <param name="ways">Those of the held-out members.</param>
    /// <param name="predictions">A row for each of them, and a column for each question.</param>
    public static Skill[] Of<T>(List<Question<T>> questions, Way[] ways, FloatMatrix predictions)
    {
        IEnumerable<Reply> Replies(IEnumerable<int> members, int column) =>
            from member in members
            let answer = questions[column].Answer(ways[member])
            where answer is not null
            select new Reply(member, predictions[member][column], answer.Value ? 1 : 0);
        Skill? Among(IEnumerable<int> members, bool ofWayIn) =>
            Of(
                from column in Enumerable.Range(0, questions.Count)
                where questions[column].IsOfWayIn == ofWayIn
                select Replies(members, column).ToArray()
            );
        IEnumerable<int> all = Enumerable.Range(0, ways.Length);
        IEnumerable<Skill?> entering = all.GroupBy(member => ways[member].KindIn).Select(alike => Among(alike, ofWayIn: true));
        return [.. entering.Append(Among(all, ofWayIn: false)).OfType<Skill>()];
    }

    // From the replies to each of some questions.
    private static Skill? Of(IEnumerable<Reply[]> questions)
    {
        Reply[] replies = [.. questions.Where(question => question.Length > 0).SelectMany(Centred)];

        // A member's labels depend on one another, so the error is measured between members.
        double[] products =
        [
            .. replies.GroupBy(reply => reply.Member).Select(own => own.Sum(reply => reply.Prediction * reply.Label)),
        ];
        double squares = products.Sum(product => product * product);
        if (squares <= LeastSquares)
        {
            return null;
        }

        double slope = products.Sum() / replies.Sum(reply => reply.Prediction * reply.Prediction);
        double spread = replies.Sum(reply => Math.Abs(reply.Prediction)) / products.Length;
        return new(products.Sum() / Math.Sqrt(squares), slope * spread);
    }

    private static IEnumerable<Reply> Centred(Reply[] replies)
    {
        double prediction = replies.Average(reply => reply.Prediction);
        double label = replies.Average(reply => reply.Label);
        return replies.Select(reply => new Reply(reply.Member, reply.Prediction - prediction, reply.Label - label));
    }

    private readonly record struct Reply(int Member, double Prediction, double Label);
}
