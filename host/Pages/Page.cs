using System.Reflection;

namespace Odometry.Host.Pages;

/// <summary>The HTML templates that are built into the program, and the style sheet that they share.</summary>
internal static class Page
{
    /// <summary>A template of that assembly, with the style sheet and some markup in their places.</summary>
    public static string Fill(Assembly owner, string template, string markup) =>
        Read(owner, template)
            .Replace("/* style */", Read(typeof(Page).Assembly, "page.css"), StringComparison.Ordinal)
            .Replace("<!-- content -->", markup, StringComparison.Ordinal);

    private static string Read(Assembly owner, string name)
    {
        using var reader = new StreamReader(owner.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
