// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

import java.io.File;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

import javax.xml.parsers.DocumentBuilderFactory;

/** The app's own strings.xml, so that tests meet the real format strings. */
final class EnglishStrings implements Strings {
    private final Map<Integer, String> mById = new HashMap<>();

    EnglishStrings() {
        try {
            NodeList strings = DocumentBuilderFactory.newInstance().newDocumentBuilder()
                    .parse(new File("client/settings/res/values/strings.xml"))
                    .getElementsByTagName("string");
            for (int i = 0; i < strings.getLength(); i++) {
                Element string = (Element) strings.item(i);
                mById.put(R.string.class.getField(string.getAttribute("name")).getInt(null),
                        string.getTextContent().replace("\\n", "\n").replace("\\'", "'"));
            }
        } catch (Exception e) {
            throw new AssertionError("cannot read strings.xml", e);
        }
    }

    @Override
    public String get(int id, Object... arguments) {
        return String.format(Locale.ROOT, mById.get(id), arguments);
    }

    @Override
    public String time(long epochMillis) {
        return "at " + epochMillis;
    }
}
