using System.Text.RegularExpressions;
using Oracles.Gymnasium;

namespace Oracles.Cli;

/// <summary>Turns a failure into one message and a status: 2 for bad input, 1 for anything else.</summary>
internal static partial class ExitStatus
{
    public static int Of(TextWriter errors, Func<int> command)
    {
        try
        {
            return command();
        }
        catch (Exception exception)
        {
            (int status, string message) = exception switch
            {
                ArgumentException => (2, ParameterNote().Replace(exception.Message, "")),
                InvalidDataException
                or ContractViolationException
                or FileNotFoundException
                or DirectoryNotFoundException
                or UnauthorizedAccessException
                or GymnasiumException { IsUnusable: true } => (2, exception.Message),
                IOException or GymnasiumException or OperationCanceledException => (1, exception.Message),
                OutOfMemoryException or OverflowException => (
                    1,
                    "The run does not fit in memory. Lower --episodes, --horizon or --states."
                ),
                _ => (1, exception.ToString()),
            };
            errors.WriteLine($"error: {message}");
            return status;
        }
    }

    [GeneratedRegex(@" \(Parameter '[^']*'\)")]
    private static partial Regex ParameterNote();
}
