namespace Oracles.Onnx;

/// <summary>
/// Looks observations up in a table. Comparing each with every entry would take too much memory, and distances would be
/// rounded. So a few yes-or-no questions pick the only entry that could match, and that one is compared.
/// </summary>
internal static class ExactMatch
{
    private static readonly int[] Columns = [1];

    /// <summary>Returns a column with the number of each observation's entry, from 1; or 0 where it has none.</summary>
    public static string Add(Graph graph, string observations, RealVector[] entries)
    {
        string candidate = Candidate(graph, observations, entries);
        string table = graph.Constant([.. entries.SelectMany(entry => entry.Span.ToArray())], entries.Length, entries[0].Length);
        string agreements = graph.Apply("Equal", [observations, graph.Apply("Gather", [table, candidate])]);
        string isMatch = graph.Apply("ReduceMin", [graph.Cast(agreements, ElementType.Float)], ("axes", Columns));
        string number = graph.Apply("Add", [graph.Apply("Unsqueeze", [candidate, graph.Constant([1L], 1)]), graph.Scalar(1)]);
        return graph.Apply("Mul", [number, graph.Cast(isMatch, ElementType.Int64)]);
    }

    // The entry with the fewest answers that differ. The sums are of small whole numbers, so they are exact.
    private static string Candidate(Graph graph, string observations, RealVector[] entries)
    {
        Question[] questions = Distinguishing(entries);
        int count = questions.Length;
        string asked = graph.Constant([.. questions.Select(question => (long)question.Coordinate)], count);
        string expected = graph.Constant([.. questions.Select(question => question.Value)], count);
        string answers = graph.Apply("Equal", [graph.Apply("Gather", [observations, asked], ("axis", 1)), expected]);

        float[] signs = [.. entries.SelectMany(entry => questions.Select(question => question.Holds(entry) ? 1f : -1))];
        float[] biases = [.. entries.Select(entry => -(float)questions.Count(question => question.Holds(entry)))];
        string scores = graph.Apply(
            "Gemm",
            [
                graph.Cast(answers, ElementType.Float),
                graph.Constant(signs, entries.Length, count),
                graph.Constant(biases, entries.Length),
            ],
            ("transB", 1)
        );
        return graph.Apply("ArgMax", [scores], ("axis", 1), ("keepdims", 0));
    }

    // At least one question, and no more than there are entries.
    private static Question[] Distinguishing(RealVector[] entries)
    {
        List<Question> questions = [new(0, entries[0][0])];
        var groups = new Stack<RealVector[]>([entries]);
        while (groups.TryPop(out RealVector[]? group))
        {
            if (group is [RealVector first, RealVector second, ..])
            {
                int coordinate = Enumerable.Range(0, first.Length).First(index => first[index] != second[index]);
                var question = new Question(coordinate, first[coordinate]);
                questions.Add(question);
                groups.Push(Array.FindAll(group, question.Holds));
                groups.Push(Array.FindAll(group, entry => !question.Holds(entry)));
            }
        }

        return [.. questions.Distinct()];
    }

    private sealed record Question(int Coordinate, float Value)
    {
        public bool Holds(RealVector observation) => observation[Coordinate] == Value;
    }
}
