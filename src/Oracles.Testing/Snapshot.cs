using System.Collections;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Oracles.Testing;

/// <summary>The contents of any observation as text, to compare it with another or with its later self.</summary>
internal static class Snapshot
{
    private static readonly JsonSerializerOptions Json = new()
    {
        IncludeFields = true,
        ReferenceHandler = ReferenceHandler.IgnoreCycles,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static string Of(object? value) =>
        value switch
        {
            null => "null",
            string or RealVector => value.ToString()!,
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Of))}]",
            _ => Members(value),
        };

    /// <summary>The coordinates of a numeric observation; null for any other.</summary>
    public static double[]? Numbers(object? value) =>
        value switch
        {
            RealVector vector => Numbers(vector.Span.ToArray()),
            IEnumerable<float> values => [.. values.Select(item => (double)item)],
            IEnumerable<double> values => [.. values],
            double or float => [Convert.ToDouble(value, CultureInfo.InvariantCulture)],
            _ => null,
        };

    private static string Members(object value)
    {
        try
        {
            return value + JsonSerializer.Serialize(value, Json);
        }
        catch (Exception exception) when (exception is InvalidOperationException or NotSupportedException)
        {
            // It holds a span, or a property that throws: its own text is all that can be read.
            return $"{value}";
        }
    }
}
