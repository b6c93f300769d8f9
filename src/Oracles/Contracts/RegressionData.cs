using static System.FormattableString;

namespace Oracles;

/// <summary>Samples (x, y) for one-context regression. It views the memory that it is given and copies nothing.</summary>
/// <typeparam name="T">The context type.</typeparam>
public sealed class OneContextData<T>
{
    /// <summary>Checks that there is a sample, that the lengths agree and that the labels are in [0, 1].</summary>
    public OneContextData(ReadOnlyMemory<T> contexts, ReadOnlyMemory<double> labels)
    {
        RegressionData.Check(labels.Span, contexts.Length, nameof(contexts));
        Contexts = contexts;
        Column = new(labels);
    }

    internal OneContextData(ReadOnlyMemory<T> contexts, LabelColumn labels) => (Contexts, Column) = (contexts, labels);

    /// <summary>The contexts x.</summary>
    public ReadOnlyMemory<T> Contexts { get; }

    /// <summary>The labels y.</summary>
    public ReadOnlyMemory<double> Labels => Column.Values;

    /// <summary>The number of samples.</summary>
    public int Count => Column.Length;

    internal LabelColumn Column { get; }
}

/// <summary>Samples (x₁, x₂, y) for two-context regression. It views the memory that it is given and copies nothing.</summary>
/// <typeparam name="T">The context type.</typeparam>
public sealed class TwoContextData<T>
{
    /// <summary>Checks that there is a sample, that the lengths agree and that the labels are in [0, 1].</summary>
    public TwoContextData(ReadOnlyMemory<T> first, ReadOnlyMemory<T> second, ReadOnlyMemory<double> labels)
    {
        Guard.Length(second.Length, first.Length, nameof(second));
        RegressionData.Check(labels.Span, first.Length, "pairs of contexts");
        First = first;
        Second = second;
        Column = new(labels);
    }

    internal TwoContextData(ReadOnlyMemory<T> first, ReadOnlyMemory<T> second, LabelColumn labels) =>
        (First, Second, Column) = (first, second, labels);

    /// <summary>The first contexts x₁.</summary>
    public ReadOnlyMemory<T> First { get; }

    /// <summary>The second contexts x₂.</summary>
    public ReadOnlyMemory<T> Second { get; }

    /// <summary>The labels y.</summary>
    public ReadOnlyMemory<double> Labels => Column.Values;

    /// <summary>The number of samples.</summary>
    public int Count => Column.Length;

    internal LabelColumn Column { get; }
}

internal static class RegressionData
{
    public static void Check(ReadOnlySpan<double> labels, int contexts, string what)
    {
        if (labels.Length != contexts)
        {
            throw new ArgumentException($"There are {contexts} {what} but {labels.Length} labels.", nameof(labels));
        }

        if (labels.IsEmpty)
        {
            throw new ArgumentException("Regression needs at least one sample, but there are none.", nameof(labels));
        }

        for (int index = 0; index < labels.Length; index++)
        {
            if (labels[index] is not (>= 0 and <= 1))
            {
                throw new ArgumentException(
                    Invariant($"Labels must be in [0, 1], but label {index} is {labels[index]}."),
                    nameof(labels)
                );
            }
        }
    }

    /// <summary>The checks with which every joint fit starts.</summary>
    public static void CheckJoint<TData>(IReadOnlyList<TData> datasets, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(datasets);
        Guard.NotNull(context).CancellationToken.ThrowIfCancellationRequested();
        if (datasets.Count == 0 || datasets.Any(data => data is null))
        {
            throw new ArgumentException("A joint fit needs at least one dataset, and none may be null.", nameof(datasets));
        }
    }
}
