namespace Odometry.Cli;

/// <summary>The HTML templates that are built into the program.</summary>
internal static class Page
{
    /// <summary>A template with the style sheet and some markup in their places.</summary>
    public static string Fill(string template, string markup) =>
        Read(template).Replace("/* style */", Read("page.css"), StringComparison.Ordinal).Replace("<!-- content -->", markup, StringComparison.Ordinal);

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
