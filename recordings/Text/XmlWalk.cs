using System.Globalization;
using System.Xml;
using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Recordings.Text;

/// <summary>Streams the elements of a user's XML file. It expands no entity and opens no other file.</summary>
internal static class XmlWalk
{
    /// <summary>
    /// Visits each element, and each text with the name of its element. A <see cref="FormatException"/> from there gets
    /// the file and the line.
    /// </summary>
    public static void Elements(
        TextReader text,
        string name,
        Action<XmlReader> onElement,
        Action<string, string>? onText = null
    )
    {
        using var xml = XmlReader.Create(
            text,
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
        );
        try
        {
            for (string element = ""; xml.Read(); )
            {
                if (xml.NodeType == XmlNodeType.Element)
                {
                    element =
                        xml.Depth <= MapSource.MaxNesting
                            ? xml.LocalName
                            : throw new FormatException($"elements are nested more than {MapSource.MaxNesting} deep");
                    onElement(xml);
                }
                else if (xml.NodeType == XmlNodeType.Text)
                {
                    onText?.Invoke(element, xml.Value.Trim());
                }
            }
        }
        catch (XmlException error)
        {
            throw new InputException($"{name}: this is not valid XML: {error.Message}", error);
        }
        catch (FormatException error)
        {
            throw new InputException($"{name}, line {((IXmlLineInfo)xml).LineNumber}: {error.Message}", error);
        }
    }

    public static double Number(XmlReader xml, string attribute) =>
        double.TryParse(xml.GetAttribute(attribute), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new FormatException($"<{xml.Name}> needs a number as {attribute}");
}
